package io.eknockoff.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.runtime.InputException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.bytedeco.javacpp.BytePointer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceTest {
  /** Like ND4J, this hands each new thread the next of four cards. */
  private final AtomicInteger next = new AtomicInteger(2);

  private final ThreadLocal<Integer> card =
      ThreadLocal.withInitial(() -> next.getAndIncrement() % 4);

  @Test
  void everyThreadJoinsTheCardOfTheFirst() {
    Device device = new Device(card::get, card::set, id -> {});
    for (int thread = 0; thread < 5; thread++) {
      CompletableFuture<Integer> after =
          CompletableFuture.supplyAsync(
              () -> {
                device.join();
                return card.get();
              },
              task -> new Thread(task).start());
      assertThat(after.join()).isEqualTo(2);
    }
  }

  @Test
  void aRefusedCardIsRefusedEveryTime() {
    Device device =
        new Device(
            card::get,
            card::set,
            id -> {
              throw new InputException("card %d", id);
            });
    assertThatThrownBy(device::join).hasMessage("card 2");
    assertThatThrownBy(device::join).hasMessage("card 2");
  }

  @ParameterizedTest
  @CsvSource({
    "K40,3,5,false",
    "K80,3,7,true",
    "M60,5,2,true",
    "V100,7,0,true",
    "A100,8,0,true",
    "RTX 4090,8,9,true",
    "H100,9,0,false",
    "RTX 5090,12,0,false"
  })
  void onlyCardsThatNd4jHasCodeForAreTaken(String name, int major, int minor, boolean usable) {
    assertThat(new Card(name, major, minor).refusal().isEmpty()).isEqualTo(usable);
  }

  /** The signatures of JavaCPP's cudaDeviceProp and cudart. */
  public static class Runtime {
    public BytePointer name() {
      return new BytePointer("NVIDIA H100");
    }

    public int major() {
      return 9;
    }

    public int minor() {
      return 0;
    }

    public static int cudaGetDeviceProperties(Runtime into, int device) {
      return device;
    }
  }

  @Test
  void aRefusalNamesTheCard() throws ReflectiveOperationException {
    assertThat(Card.first(Runtime.class, Runtime.class).refusal())
        .contains(
            "ND4J has no code for the NVIDIA H100 (compute capability 9.0), but only for 3.7 and 5.0 to 8.9");
  }
}
