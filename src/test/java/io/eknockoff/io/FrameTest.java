package io.eknockoff.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameTest {
  private static final String HEADER =
      """
      {"rows": 4, "firstRow": 0, "names": ["a", "code", "y"], "width": 2, "type": "<f4", "byRow": true,
       "levels": {"code": ["NA", "007", "7"]}, "declared": []}""";

  @TempDir Path folder;

  static byte[] frame(String header) {
    byte[] text = header.getBytes(StandardCharsets.UTF_8);
    ByteBuffer bytes = ByteBuffer.allocate(8 + text.length + 64).order(ByteOrder.LITTLE_ENDIAN);
    bytes.put(new byte[] {(byte) 0x89, 'E', 'K', 'F'}).putInt(text.length).put(text);
    Stream.of(0.5f, 0f, 1.5f, 1f, -2f, 2f, 3f, Float.NaN).forEach(bytes::putFloat);
    Stream.of(0.1, 1 + Math.ulp(1.0), 3.0, 1e-300).forEach(bytes::putDouble);
    return bytes.array();
  }

  static byte[] frame() {
    return frame(HEADER);
  }

  private Table read(String header) throws IOException {
    return TableFiles.read(
        Files.write(folder.resolve("frame"), frame(header)), ReadOptions.detect());
  }

  @Test
  void numbersKeepEveryBitAndLabelsStayLabels() throws IOException {
    Table table = read(HEADER);
    assertThat(table.numbers(0)).containsExactly(0.5, 1.5, -2, 3);
    assertThat(table.numbers(2)).containsExactly(0.1, 1 + Math.ulp(1.0), 3, 1e-300);
    assertThat(table.texts(1)).containsExactly("NA", "007", "7", "");
    assertThat(table.place(0)).isEqualTo("row 0");
  }

  @Test
  void namesMustDiffer() {
    assertThatThrownBy(() -> read(HEADER.replace("\"y\"", "\"a \"")))
        .hasMessage("Two columns are named 'a'.");
  }
}
