package io.eknockoff.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.junit.jupiter.api.Test;

class RunTest {
  @Test
  void aCheckedExceptionWaitsForTheOtherWorkers() {
    Thread caller = Thread.currentThread();
    CompletableFuture<Void> started = new CompletableFuture<>();
    AtomicBoolean finished = new AtomicBoolean();
    IntConsumer step =
        i -> {
          if (Thread.currentThread() == caller) {
            started.join();
            ExceptionUtils.rethrow(new IOException("from Scala"));
          }
          started.complete(null);
          new CompletableFuture<Void>().completeOnTimeout(null, 200, TimeUnit.MILLISECONDS).join();
          finished.set(true);
        };

    assertThatThrownBy(() -> Run.parallel(2, 2, step)).isInstanceOf(IOException.class);
    assertThat(finished).isTrue();
  }
}
