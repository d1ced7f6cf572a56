/** Training and scoring DL4J networks. */
@NullMarked
package io.eknockoff.learner.network;

import org.jspecify.annotations.NullMarked;
