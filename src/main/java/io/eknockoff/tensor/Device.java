package io.eknockoff.tensor;

import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Keeps every thread of the process on one device: that of the first to ask for a tensor. ND4J
 * hands each new thread the next card, and a tensor that two cards share is moved and freed while
 * kernels may be reading it.
 */
final class Device {
  private static final Device ONE =
      new Device(
          () -> Nd4j.getAffinityManager().getDeviceForCurrentThread(),
          id -> Nd4j.getAffinityManager().unsafeSetDevice(id),
          Card::require);

  private final IntSupplier current;
  private final IntConsumer move;
  private final IntConsumer check;
  private volatile int chosen = -1;

  /**
   * @param current the calling thread's device
   * @param move the calling thread to a device
   * @param check throws if a device cannot be used
   */
  Device(IntSupplier current, IntConsumer move, IntConsumer check) {
    this.current = current;
    this.move = move;
    this.check = check;
  }

  /** Puts the calling thread on the process's device, and returns its number. */
  static int enter() {
    return ONE.join();
  }

  int join() {
    if (chosen < 0) {
      choose();
    }
    int own = current.getAsInt();
    if (own != chosen) {
      move.accept(chosen);
    }
    return chosen;
  }

  /** This may load the backend, whose classes could deadlock if two threads did. */
  private synchronized void choose() {
    if (chosen < 0) {
      int own = current.getAsInt();
      check.accept(own);
      chosen = own;
    }
  }
}
