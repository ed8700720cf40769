package org.calcitempc.internal.files.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.calcitempc.internal.files.Rows;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;

/** Seeded random input for everything that is parsed by hand. */
class FuzzTest extends TextFiles {
  private static final Execution THREADS =
      new Execution(ForkJoinPool.commonPool(), 3, MemoryBudget.SHARED, Cancellation.NEVER);
  private static final List<String> PIECES =
      List.of(
          ",", ",", ";", "\t", " ", "|", "\"", "\"\"", "\n", "\n", "\r\n", "\r", "#", "# ", "%",
          "-", ".", "/", ":", "(", ")", "$", "e", "a", "Jan", "é", "😀", "0", "1", "12", "345",
          "2024", "true", "NA", "Total", "\u0000", "\u00A0");

  private static String noise(Random random, int pieces) {
    return random
        .ints(pieces, 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(Collectors.joining());
  }

  @Test
  void whatIsWrittenIsReadBackWhereverBlocksAndSplitsEnd() throws Exception {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      String separator = String.valueOf(",;\t|".charAt(random.nextInt(4)));
      String lineEnd = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
      StringBuilder text = new StringBuilder(String.join(separator, "id", "text", "n") + lineEnd);
      List<List<Object>> rows = new ArrayList<>();
      for (int id = 0, count = 1 + random.nextInt(60); id < count; id++) {
        String value =
            "x" + noise(random, random.nextInt(8)).replace('\u00A0', '_').replace('\0', '_');
        Long number = id > 0 && random.nextInt(5) == 0 ? null : random.nextLong() | 1L << 40;
        rows.add(Arrays.asList(id, value, id == 0 ? (Long) Long.MAX_VALUE : number));
        String written = Objects.toString(rows.get(id).get(2), "");
        text.append(
            String.join(separator, "" + id, '"' + value.replace("\"", "\"\"") + '"', written));
        text.append(lineEnd).append(random.nextInt(9) == 0 ? "# \"remark" + lineEnd : "");
      }
      Path file = folder.resolve("t.csv");
      Files.write(file, text.toString().getBytes(random.nextInt(4) == 0 ? "UTF-16" : "UTF-8"));
      Contents contents =
          TextContents.survey(
              file,
              Overrides.of(List.of(file), List.of()),
              TimeTypes.EXACT,
              FirstPass.of(file, THREADS, null, 1 + random.nextInt(200)));
      List<Integer> all = Rows.all(contents.fields());

      Batch loaded = new Batch(contents.load(all, THREADS), (int) contents.rows());
      assertThat(Rows.of(loaded)).as("seed %d", seed).isEqualTo(rows);
      List<List<Object>> fromSplits = new ArrayList<>();
      for (Source.Split split : contents.splits(all, 1 + random.nextInt(9))) {
        fromSplits.addAll(Rows.of(shipped(split).open()));
      }
      assertThat(fromSplits).as("seed %d", seed).isEqualTo(rows);
    }
  }

  private static Source.Split shipped(Source.Split split) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(split);
    }
    return (Source.Split)
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }

  @Test
  void noiseGivesTheSameTableOrErrorAtAnyBlockSize() throws IOException {
    int tables = 0;
    for (int seed = 0; seed < Integer.getInteger("fuzz.runs", 2_500); seed++) {
      Random random = new Random(seed);
      StringBuilder text = new StringBuilder(random.nextBoolean() ? "a,b\n" : "");
      for (int row = random.nextInt(6); row >= 0; row--) {
        text.append(
            noise(random, random.nextInt(4)) + "," + noise(random, random.nextInt(4)) + "\n");
      }
      byte[] bytes = text.toString().getBytes(StandardCharsets.UTF_8);
      if (random.nextInt(4) == 0) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      Path file = Files.write(folder.resolve("t.csv"), bytes);
      String whole = outcome(file, Execution.inline(), 1 << 12);
      assertThat(outcome(file, THREADS, 1 + random.nextInt(12)))
          .as("seed %d", seed)
          .isEqualTo(whole);
      tables += whole.startsWith("error") ? 0 : 1;
    }
    assertThat(tables).isGreaterThan(300);
  }

  /** A file that passes its survey must load. */
  private static String outcome(Path file, Execution execution, int blockBytes) {
    Contents contents;
    try {
      contents =
          TextContents.survey(
              file,
              Overrides.of(List.of(file), List.of()),
              TimeTypes.EXACT,
              FirstPass.of(file, execution, null, blockBytes));
    } catch (MpcException | IOException e) {
      return "error " + e.getMessage();
    }
    return Rows.show(contents);
  }

  @Test
  void integersAgreeWithTheJdk() {
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      byte[] digits =
          Long.toString(random.nextLong() >> random.nextInt(64)).getBytes(StandardCharsets.UTF_8);
      if (random.nextBoolean()) {
        digits[random.nextInt(digits.length)] = (byte) random.nextInt();
      }
      String text = new String(digits, StandardCharsets.ISO_8859_1);
      byte[] buffer = new byte[digits.length + Swar.PADDING];
      random.nextBytes(buffer);
      System.arraycopy(digits, 0, buffer, 0, digits.length);
      assertThat(Swar.parseInteger(buffer, 0, digits.length))
          .isEqualTo(
              text.matches("-?(0|[1-9][0-9]{0,17})") ? Long.parseLong(text) : Swar.NOT_PLAIN);
    }
  }

  @Test
  void numbersAgreeWithTheJdk() {
    Random random = new Random(2);
    for (int i = 0; i < 10_000; i++) {
      BigDecimal value =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(9));
      Locale locale = List.of(Locale.US, Locale.GERMANY, Locale.FRANCE).get(random.nextInt(3));
      String format = List.of("%.", "%,.", "%(,.").get(random.nextInt(3)) + value.scale() + "f";
      NumberScanner scanner = new NumberScanner(locale == Locale.US ? '.' : ',');
      byte[] bytes = String.format(locale, format, value).getBytes(StandardCharsets.UTF_8);
      assertThat(scanner.scan(bytes, 0, bytes.length)).as("%s", value).isTrue();
      assertThat(scanner.toDecimal()).isEqualTo(value);
      assertThat(scanner.toDouble()).isEqualTo(Double.parseDouble(value.toString()));
      int exponent = random.nextInt(9);
      if (scanner.toUnits(exponent) != Swar.NOT_PLAIN) {
        assertThat(BigDecimal.valueOf(scanner.toUnits(exponent), exponent))
            .isEqualByComparingTo(value);
      }

      double real = Double.longBitsToDouble(random.nextLong());
      bytes = Double.toString(real).getBytes(StandardCharsets.UTF_8);
      scanner = new NumberScanner('.');
      assertThat(scanner.scan(bytes, 0, bytes.length)).as("%s", real).isTrue();
      assertThat((Double) scanner.toDouble()).isEqualTo((Double) real);
    }
  }

  @Test
  void isoTimestampsAgreeWithTheJdk() {
    Random random = new Random(4);
    DateScanner scanner = new DateScanner();
    for (int i = 0; i < 20_000; i++) {
      Instant instant = Instant.ofEpochSecond(random.nextLong(-62_135_596_800L, 253_402_300_800L));
      byte[] bytes = instant.toString().substring(0, 19).getBytes(StandardCharsets.UTF_8);

      bytes[random.nextInt(bytes.length)] = (byte) ("0123456789;*".charAt(random.nextInt(12)));
      String text = new String(bytes, StandardCharsets.UTF_8);
      Long expected;
      try {
        LocalDateTime parsed = LocalDateTime.parse(text);
        expected = parsed.getYear() == 0 ? null : parsed.toEpochSecond(ZoneOffset.UTC) * 1000;
      } catch (DateTimeParseException e) {
        expected = null;
      }
      assertThat(
              scanner.scan(bytes, 0, bytes.length)
                  ? scanner.sinceEpoch(DateScanner.Order.DMY, 3)
                  : null)
          .as(text)
          .isEqualTo(expected);
    }
  }

  @Test
  void datesAgreeWithTheJdk() {
    List<DateTimeFormatter> formats =
        Stream.of(
                "uuuu-MM-dd'T'HH:mm:ss.SSSXXX",
                "uuuu/M/d H:mm:ss.SSSSSS Z",
                "dd.MM.uuuu HH:mm:ss,SSSxxx",
                "d/M/uuuu h:mm:ss.SSS a XX",
                "d MMM uuuu HH:mm:ss.SSSX",
                "MMMM d, uuuu, hh:mm:ss.SSS a xx")
            .map(pattern -> DateTimeFormatter.ofPattern(pattern, Locale.US))
            .toList();
    Random random = new Random(3);
    DateScanner scanner = new DateScanner();
    for (int i = 0; i < 20_000; i++) {
      long millis = random.nextLong(-20_000_000_000_000L, 20_000_000_000_000L);
      ZoneOffset zone = ZoneOffset.ofTotalSeconds(1800 * random.nextInt(-24, 25));
      String text =
          formats.get(i % formats.size()).format(Instant.ofEpochMilli(millis).atZone(zone));
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      assertThat(scanner.scan(bytes, 0, bytes.length)).as(text).isTrue();
      assertThat(scanner.sinceEpoch(DateScanner.Order.DMY, 3)).as(text).isEqualTo(millis);

      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      if (scanner.scan(bytes, 0, random.nextInt(bytes.length + 1))
          && scanner.isValid(DateScanner.Order.DMY)) {
        assertThat(LocalDate.ofEpochDay(scanner.epochDay(DateScanner.Order.DMY)).getYear())
            .isBetween(1, 9999);
      }
    }
  }
}
