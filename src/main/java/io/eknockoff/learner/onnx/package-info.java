/** Models that other tools saved in the ONNX format. Only this package needs ONNX Runtime. */
@NullMarked
package io.eknockoff.learner.onnx;

import org.jspecify.annotations.NullMarked;
