/** The tensor code beside plain Java, for the doctor command and the tests. */
@NullMarked
package io.eknockoff.selfcheck;

import org.jspecify.annotations.NullMarked;
