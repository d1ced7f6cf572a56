package io.eknockoff.io.excel;

import io.eknockoff.io.Limits;
import io.eknockoff.runtime.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Scanner;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.commons.lang3.StringUtils;

/** Looks into a workbook's archive before the library does. */
final class WorkbookParts {
  private static final double TEXT_BYTES = 3; // on the heap, for each byte of the shared texts

  /** The type of a cell that holds a date as ISO text, which the library does not know. */
  private static final String ISO_DATE = " t=\"d\"";

  private WorkbookParts() {}

  /**
   * Counts what the parts really expand to, since their declared sizes may be wrong.
   *
   * @return whether a sheet has dates as ISO text
   */
  static boolean check(Path file, String source, long memory) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long stored = Files.size(file);
    long expanded = 0;
    boolean iso = false;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      List<? extends ZipEntry> entries = Collections.list(zip.entries());
      refuseOthers(entries.stream().map(ZipEntry::getName).toList(), source);
      for (ZipEntry entry : entries) {
        long before = expanded;
        String tail = "";
        try (InputStream in = zip.getInputStream(entry)) {
          for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            expanded += count;
            Limits.checkBytes(source, expanded, stored);
            String text = tail + new String(buffer, 0, count, StandardCharsets.ISO_8859_1);
            iso |= isSheet(entry) && text.contains(ISO_DATE);
            tail = StringUtils.right(text, ISO_DATE.length());
          }
        }
        if (entry.getName().endsWith("sharedStrings.xml")) {
          Limits.checkHeap(source, TEXT_BYTES * (expanded - before), 0, memory);
        }
      }
    }
    return iso;
  }

  private static boolean isSheet(ZipEntry entry) {
    return entry.getName().contains("worksheets/");
  }

  private static void refuseOthers(List<String> parts, String source) {
    String kind =
        parts.contains("xl/workbook.bin")
            ? "a binary Excel file (.xlsb); save it as .xlsx"
            : parts.contains("content.xml")
                ? "an OpenDocument file (.ods); save it as .xlsx or CSV"
                : parts.stream().allMatch(part -> part.endsWith(".npy"))
                    ? "a NumPy archive (.npz); unzip it, and give one of its .npy files"
                    : "a zip archive, not a workbook; unzip it";
    if (parts.stream().noneMatch(part -> part.matches("(?i).*workbook[^/]*\\.xml"))) {
      throw new InputException("%s is %s.", source, kind);
    }
  }

  /** Writes the workbook again, with those dates as cells of text. */
  static void retype(Path file, Path into) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile());
        ZipOutputStream out =
            new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(into)))) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        out.putNextEntry(new ZipEntry(entry.getName()));
        try (Scanner tags =
            new Scanner(zip.getInputStream(entry), StandardCharsets.ISO_8859_1)
                .useDelimiter("(?=<)")) {
          while (tags.hasNext()) {
            String tag = tags.next();
            boolean cell = isSheet(entry) && tag.matches("(?s)<(\\w+:)?c .*");
            out.write(
                (cell ? tag.replace(ISO_DATE, " t=\"str\"") : tag)
                    .getBytes(StandardCharsets.ISO_8859_1));
          }
        }
      }
    }
  }
}
