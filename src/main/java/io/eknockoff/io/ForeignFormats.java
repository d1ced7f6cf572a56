package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Kinds of file that are not read, each with a way to convert it. */
final class ForeignFormats {
  /** By a pattern for the first bytes in hexadecimal, after any gzip. */
  private static final List<Map.Entry<String, String>> KINDS =
      List.of(
          Map.entry("d0cf11e0", "an old (.xls) or encrypted Excel file; save it as .xlsx or CSV"),
          Map.entry(
              hex("$FL") + "3[23]",
              "an SPSS file (.sav); in R, write.csv(haven::read_sav(file), \"table.csv\") converts it"),
          Map.entry(
              hex("<stata_dta>") + "|(6[689ef]|7[0-3])0[12]0100",
              "a Stata file (.dta); in Stata, export delimited converts it, and in R write.csv(haven::read_dta(file), \"table.csv\")"),
          Map.entry(
              hex("HEADER RECORD*******LIB"),
              "a SAS transport file (.xpt); in R, write.csv(haven::read_xpt(file), \"table.csv\") converts it"),
          Map.entry(
              "580a0000000[23]|420a0[23]000000|410a3[23]0a\\d{12}0a",
              "an R object (.rds); in R, write.csv(readRDS(file), \"table.csv\") converts it"),
          Map.entry(
              hex("RD") + "(58|41|42)3[23]0a",
              "an R workspace (.RData); in R, load it and save the table with write.csv"),
          Map.entry(
              // Four names, a sex, a phenotype, and then alleles.
              "(((?!20|0[9ad])..)+(20|09)){4}3[012](20|09)((?!20|0[9ad])..)+((20|09)30)*((20|09)(4[137]|54))((20|09)(4[137]|54|30)){11}",
              "a PLINK text file (.ped); plink --file NAME --make-bed converts it"),
          Map.entry("6c1b00", "a sample-major PLINK file; rewrite it with plink --make-bed"),
          Map.entry(
              "6c1b(0[234]|[12][01])",
              "a PLINK 2 file (.pgen); plink2 --pfile NAME --make-bed converts it, and --export vcf vcf-dosage=DS keeps dosages"),
          Map.entry(
              "(..){16}" + hex("bgen"),
              "a BGEN file; plink2 --bgen FILE ref-first --export vcf vcf-dosage=DS converts it"),
          Map.entry(hex("BCF") + "0[24]", "a BCF file; bcftools view -Oz converts it to VCF"),
          Map.entry(
              "894844460d0a1a0a",
              "an HDF5 file, such as .h5ad; in Python, anndata.read_h5ad(file).to_df().to_parquet(\"table.parquet\") converts that"),
          Map.entry(
              hex("ARROW1") + "0000",
              "a Feather file; in Python, pandas.read_feather(file).to_parquet(\"table.parquet\") converts it"),
          Map.entry(
              "800[2-5]", "a Python pickle; load it, and save the table with to_parquet or to_csv"),
          Map.entry(
              hex("%%MatrixMarket"),
              "a Matrix Market file (.mtx); in Python, numpy.save(\"table.npy\", scipy.io.mmread(file).toarray()) converts it"),
          Map.entry(
              hex("MATLAB 5.0") + "|" + hex("MATLAB 7.3"),
              "a MATLAB file; save the table with writetable"),
          Map.entry(hex("SQLite format 3"), "a SQLite database; export the table as CSV"),
          Map.entry(
              hex("MTD\tmzTab"),
              "an mzTab file; save its section of proteins or molecules as a table of its own"),
          Map.entry(
              "(5b(0[ad]|20)*)?7b(0[ad]|20)*22",
              "JSON; save it as CSV, with a row for each record"),
          Map.entry(
              String.join(
                  "|",
                  hex("<?xml"),
                  hex("<html"),
                  hex("<table"),
                  hex("<!DOCTYPE"),
                  hex("<!doctype")),
              "a web page or XML, not a table; if a spreadsheet opens it, save it as .xlsx or CSV"),
          Map.entry(hex("BZh") + "3[1-9]", "compressed with bzip2; unpack it or use gzip"),
          Map.entry("fd377a58", "compressed with xz; unpack it or use gzip"),
          Map.entry("28b52ffd", "compressed with zstd; unpack it or use gzip"),
          Map.entry("1f8b", "compressed twice; unpack it once"),
          Map.entry(hex("%PDF"), "a PDF file, not a table"));

  private ForeignFormats() {}

  private static String hex(String text) {
    return HexFormat.of().formatHex(text.getBytes(StandardCharsets.US_ASCII));
  }

  /** Refuses a file that starts as one of them does. */
  static void refuse(String source, String start) {
    for (Map.Entry<String, String> kind : KINDS) {
      if (Pattern.compile(kind.getKey()).matcher(start).lookingAt()) {
        throw new InputException("%s is %s.", source, kind.getValue());
      }
    }
  }
}
