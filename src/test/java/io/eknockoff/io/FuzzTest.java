package io.eknockoff.io;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.eknockoff.Fixtures;
import io.eknockoff.prepare.Assembly;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Every parser on damaged files: a table or one sentence, in memory that the file's size explains.
 */
class FuzzTest {
  private static final Path FILES = Path.of("src/test/resources/files");
  private static final long ALLOCATED =
      48 << 20; // bytes; buffers and a first class load take 30 MB
  private static final String[] PIECES = {
    "\"",
    ",",
    "\t",
    "\n",
    "\r",
    ";",
    " ",
    "#",
    "!",
    ".",
    "/",
    "|",
    ":",
    "-",
    "(",
    "e",
    "0",
    "2147483647",
    "99999999999",
    "\u00ff\u00ff\u00ff\u007f",
    "\0\0\0\0"
  };

  private static final Map<String, String> TEXTS =
      Map.of(
          "plain.csv", "id,a,b,y\ns1,1.5,\"p, q\",3\ns2,(2),<LOD,4\ns3,1e3,x,5\nTotal,1,2,3\n",
          "series.txt",
              "!Series_title\t\"x\"\n!Sample_characteristics_ch1\t\"y: 1\"\t\"y: 2\"\t\"y: 4\"\n!begin\nID\ts1\ts2\ts3\ng\t1\t2\t5\nh\t3\t1\t2\n!end\n",
          "table.gct",
              "#1.3\n2\t3\t1\t1\nid\tgene\ts1\ts2\ts3\ny\tna\t1\t2\t4\ng\tA\t1\t2\t5\nh\tB\t3\t1\t2\n",
          "perseus.txt",
              "s1\ts2\ts3\tName\n#!{Type}E\tE\tE\tT\n#!{N:y}1\t2\t4\t\n1\t2\t5\tg\n3\t1\t2\th\n");

  @TempDir Path folder;

  private static byte[] original(String name) throws IOException {
    if (TEXTS.containsKey(name)) {
      return TEXTS.get(name).getBytes(StandardCharsets.UTF_8);
    }
    if (name.equals("frame")) {
      return FrameTest.frame();
    }
    if (name.equals("dosages.vcf")) {
      try (InputStream in =
          new GZIPInputStream(Files.newInputStream(FILES.resolve(name + ".gz")))) {
        return in.readAllBytes();
      }
    }
    return Files.readAllBytes(FILES.resolve(name));
  }

  private static byte[] damaged(byte[] original, SplittableRandom random) {
    StringBuilder bytes = new StringBuilder(new String(original, StandardCharsets.ISO_8859_1));
    for (int hits = 1 + random.nextInt(4); hits > 0 && !bytes.isEmpty(); hits--) {
      int at = random.nextInt(bytes.length());
      String piece =
          random.nextBoolean()
              ? PIECES[random.nextInt(PIECES.length)]
              : "" + (char) random.nextInt(256);
      switch (random.nextInt(8)) {
        case 0 -> bytes.setLength(at);
        case 1 -> bytes.insert(at, piece);
        case 2 -> bytes.delete(at, at + random.nextInt(12));
        default -> bytes.replace(at, at + piece.length(), piece);
      }
    }
    return bytes.toString().getBytes(StandardCharsets.ISO_8859_1);
  }

  @ParameterizedTest
  @Timeout(value = 5, unit = TimeUnit.MINUTES) // only a hang takes so long
  @CsvSource({
    "plain.csv,y,600",
    "series.txt,y,600",
    "table.gct,y,600",
    "perseus.txt,y,600",
    "odd.vcf,2,600",
    "dosages.vcf,2,300",
    "calls.vcf.gz,2,100",
    "genes.bed,PHENOTYPE,100",
    "genes.bim,PHENOTYPE,200",
    "genes.fam,PHENOTYPE,200",
    "f8.npy,1,300",
    "frame,y,600",
    "book.xlsx,flag,100",
    "mixed.sas7bdat,y,600",
    "mixed-nano.parquet,y,40"
  })
  void aDamagedFileGivesATableOrOneClearSentence(String name, String target, int tries)
      throws IOException {
    for (String part : List.of("genes.bed", "genes.bim", "genes.fam")) {
      Files.copy(FILES.resolve(part), folder.resolve(part));
    }
    Path table = folder.resolve(name.startsWith("genes") ? "genes.bed" : name);
    boolean transposed = TEXTS.containsKey(name) && !name.endsWith("csv");
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    ReadOptions options =
        new ReadOptions(
            null,
            null,
            null,
            null,
            0,
            null,
            null,
            Fixtures.roles(target).wanted(null, transposed),
            1 << 30);
    byte[] original = original(name);
    Set<Boolean> outcomes = new HashSet<>();
    for (int seed = 0; seed <= tries * Integer.getInteger("eknockoff.fuzz", 1); seed++) {
      Files.write(
          folder.resolve(name),
          seed == 0 ? original : damaged(original, new SplittableRandom(seed)));
      long before = threads.getCurrentThreadAllocatedBytes();
      try {
        new Assembly(List.of(), null, transposed, List.of())
            .problems(
                TableFiles.read(table, options), Fixtures.roles(target), Run.seeded(1).nested());
        outcomes.add(true);
      } catch (InputException e) {
        assertThat(seed).as(e.getMessage()).isPositive();
        assertThat(e.getMessage())
            .as("seed %d", seed)
            .matches("(?s).*[.?]")
            .doesNotContain("Exception", " null");
        outcomes.add(false);
      } catch (RuntimeException e) {
        throw new AssertionError("Seed " + seed, e);
      }
      assertThat(seed == 0 ? 0 : threads.getCurrentThreadAllocatedBytes() - before)
          .as("seed %d", seed)
          .isLessThan(ALLOCATED);
    }
    assertThat(outcomes).containsOnly(true, false);
  }
}
