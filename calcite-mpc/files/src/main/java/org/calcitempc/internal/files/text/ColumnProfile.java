package org.calcitempc.internal.files.text;

import java.io.Serializable;
import java.util.Objects;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.ColumnType;
import org.jspecify.annotations.Nullable;

/** What one thread has seen of a column. Profiles merge to the same result in any order. */
final class ColumnProfile implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MAX_MISSING_LENGTH = 7;

  /** What a value can show. */
  enum Trait {
    NUMBER,
    BOOLEAN,
    DATE,
    TEXT,
    /** A word for "missing", which is NULL unless the column is text. */
    MISSING,
    /** A number that is not plain and has a point or a comma in it. */
    MARKED_NUMBER,
    /** A number like 1.200, which keeps its zeros because they are thousands or by a format. */
    ROUND_GROUP,
    TIME_OF_DAY,
    FINER_THAN_MILLIS,
    FINER_THAN_MICROS,
    FINER_THAN_NANOS,
    /** A year so far from 1970 that its nanoseconds do not fit in 64 bits. */
    BEYOND_NANOS,
    ONLY_DAY_FIRST,
    ONLY_MONTH_FIRST,
    AMBIGUOUS_DATE,
    /** A date that is ambiguous, but for the custom that dots follow the day. */
    DOTTED_DATE,
    WESTERN_BYTES,
    OTHER_BYTES
  }

  /** Lacking in another process, where the profile is only merged. */
  private final transient Scanners scanners;

  private final boolean declared;
  private final @Nullable Example[] examples = new Example[Trait.values().length];
  private final NumberProfile point = new NumberProfile();
  private final NumberProfile comma = new NumberProfile();
  private boolean text;
  private long min = Long.MAX_VALUE;
  private long max = Long.MIN_VALUE;
  private double sum;
  private long bytes;
  private long otherBytesLead;
  private long tidied;
  private long missing;
  private long emptyTexts;
  private boolean nulls;
  private int block;

  /** The first block that has a plain integer, as of the start of the current one. */
  private int integerBlock = Integer.MAX_VALUE;

  private boolean ascii;

  /** The scanners of one thread. */
  record Scanners(NumberScanner point, NumberScanner comma, DateScanner dates) {
    Scanners() {
      this(new NumberScanner('.'), new NumberScanner(','), new DateScanner());
    }
  }

  /**
   * Starts a profile.
   *
   * @param declared whether the options set the type, so that leading zeros mean nothing
   */
  ColumnProfile(Scanners scanners, boolean declared) {
    this.scanners = scanners;
    this.declared = declared;
  }

  /** Takes whether the block is known to be all ASCII, so that its fields need no look. */
  void startBlock(int index, boolean allAscii) {
    integerBlock = firstIntegerBlock();
    block = index;
    ascii = allAscii;
  }

  /** Adds a field that is not NULL. */
  void add(Tokenizer row, int field) {
    int from = row.start(field);
    int to = row.end(field);
    bytes += to - from;
    tidied += row.isTrimmed(field) ? 1 : 0;
    long value = text ? Swar.NOT_PLAIN : Swar.parseInteger(row.bytes(), from, to);
    if (value != Swar.NOT_PLAIN) {
      min = Math.min(min, value);
      max = Math.max(max, value);
      sum += value;
    } else {
      addOther(row, field, from, to);
    }
  }

  /** Adds a field that is NULL in any column. */
  void addNull(Tokenizer row, int field) {
    if (row.isEmpty(field) && row.isQuoted(field)) {
      emptyTexts++;
    } else {
      nulls = true;
      tidied += row.isEmpty(field) && row.isTrimmed(field) ? 1 : 0;
    }
  }

  private void addBeyondAscii(Tokenizer row, int field, int from, int to) {
    tidied += !row.isTrimmed(field) && row.isRewritten(field) ? 1 : 0;
    Text.Evidence evidence = Text.evidence(row.bytes(), from, to);
    if (evidence != Text.Evidence.UTF_8) {
      boolean other = evidence == Text.Evidence.OTHER;
      otherBytesLead += other ? 1 : -1;
      note(other ? Trait.OTHER_BYTES : Trait.WESTERN_BYTES, row, field);
    }
  }

  private void addOther(Tokenizer row, int field, int from, int to) {
    if (!ascii && !Swar.isAscii(row.bytes(), from, to)) {
      addBeyondAscii(row, field, from, to);
    }
    if (text) {
      return;
    }
    boolean dated = has(Trait.DATE);
    if ((dated && addDate(row, field))
        || addNumber(row, field)
        || (!dated && addDate(row, field))) {
      return;
    }
    String word = row.text(field).strip();
    if (word.equalsIgnoreCase("true") || word.equalsIgnoreCase("false")) {
      note(Trait.BOOLEAN, row, field);
    } else if (word.isEmpty() || (word.length() <= MAX_MISSING_LENGTH && Text.isMissing(word))) {
      note(Trait.MISSING, row, field);
      missing++;
    } else {
      note(Trait.TEXT, row, field);
      text = true;
    }
  }

  private boolean addNumber(Tokenizer row, int field) {
    boolean withPoint = point.isPossible() && scan(scanners.point(), row, field);
    boolean withComma = comma.isPossible() && scan(scanners.comma(), row, field);
    if (!withPoint && !withComma) {
      return false;
    }
    if (withPoint) {
      point.add(scanners.point(), '.');
    } else {
      point.ruleOut();
    }
    if (withComma) {
      comma.add(scanners.comma(), ',');
    } else {
      comma.ruleOut();
    }
    note(Trait.NUMBER, row, field);
    if (withPoint
        && withComma
        && scanners.point().scale() == 3
        && scanners.point().endsWithZero()) {
      note(Trait.ROUND_GROUP, row, field);
    }
    if (point.isMarked() || comma.isMarked()) {
      note(Trait.MARKED_NUMBER, row, field);
    }
    return true;
  }

  private boolean scan(NumberScanner number, Tokenizer row, int field) {
    return number.scan(row.bytes(), row.start(field), row.end(field))
        && (declared || !number.isCode());
  }

  private boolean addDate(Tokenizer row, int field) {
    DateScanner date = scanners.dates();
    if (!date.scan(row.bytes(), row.start(field), row.end(field))) {
      return false;
    }
    note(Trait.DATE, row, field);
    if (date.hasTime()) {
      note(Trait.TIME_OF_DAY, row, field);
    }
    if (date.precision() > ColumnType.MILLIS) {
      addFineTime(date.precision(), row, field);
    }
    if (!date.fitsNanos()) {
      note(Trait.BEYOND_NANOS, row, field);
    }
    if (date.isAmbiguous()) {
      note(date.isDotted() ? Trait.DOTTED_DATE : Trait.AMBIGUOUS_DATE, row, field);
    } else if (!date.isValid(DateScanner.Order.MDY)) {
      note(Trait.ONLY_DAY_FIRST, row, field);
    } else if (!date.isValid(DateScanner.Order.DMY)) {
      note(Trait.ONLY_MONTH_FIRST, row, field);
    }
    return true;
  }

  private void addFineTime(int precision, Tokenizer row, int field) {
    note(Trait.FINER_THAN_MILLIS, row, field);
    if (precision > ColumnType.MICROS) {
      note(Trait.FINER_THAN_MICROS, row, field);
    }
    if (precision > ColumnType.NANOS) {
      note(Trait.FINER_THAN_NANOS, row, field);
    }
  }

  private void note(Trait trait, Tokenizer row, int field) {
    if (examples[trait.ordinal()] == null) {
      examples[trait.ordinal()] = new Example(block, row.rowLine(), row.text(field));
    }
  }

  private int firstIntegerBlock() {
    return integerBlock == Integer.MAX_VALUE && min <= max ? block : integerBlock;
  }

  /**
   * Adds what another profile has seen. Only a profile that is merged into may be queried.
   *
   * @param firstBlock this profile's number for the other's block 0
   */
  void merge(ColumnProfile other, int firstBlock) {
    for (int i = 0; i < examples.length; i++) {
      Example theirs = other.examples[i];
      examples[i] = Example.first(examples[i], theirs == null ? null : theirs.after(firstBlock));
    }
    point.merge(other.point);
    comma.merge(other.comma);
    if (other.min <= other.max) {
      point.addIntegers(other.min, other.max, other.sum);
      comma.addIntegers(other.min, other.max, other.sum);
      integerBlock = Math.min(integerBlock, firstBlock + other.firstIntegerBlock());
      min = Math.min(min, other.min);
      max = Math.max(max, other.max);
    }
    bytes += other.bytes;
    tidied += other.tidied;
    missing += other.missing;
    emptyTexts += other.emptyTexts;
    nulls |= other.nulls;
    otherBytesLead += other.otherBytesLead;
  }

  boolean has(Trait trait) {
    return examples[trait.ordinal()] != null || (trait == Trait.NUMBER && min <= max);
  }

  /** Returns the first value with a trait other than {@code NUMBER}, which must occur. */
  Example example(Trait trait) {
    return Objects.requireNonNull(examples[trait.ordinal()]);
  }

  /**
   * Returns whether text follows numbers or dates. Of those that follow text, only the ones in
   * another thread's blocks are seen, so they must not count.
   */
  boolean turnsToText() {
    if (!has(Trait.TEXT)) {
      return false;
    }
    int textBlock = example(Trait.TEXT).block();
    return integerBlock <= textBlock
        || Stream.of(Trait.NUMBER, Trait.DATE)
            .map(trait -> examples[trait.ordinal()])
            .anyMatch(value -> value != null && value.block() <= textBlock);
  }

  /** Returns whether there are values of this kind, and of no other. */
  boolean isAll(Trait kind) {
    return Stream.of(Trait.NUMBER, Trait.BOOLEAN, Trait.DATE, Trait.TEXT)
        .allMatch(trait -> has(trait) == (trait == kind));
  }

  /**
   * Returns whether values like 1.200 stand beside values like 15, as no format of decimals has it.
   */
  boolean suggestsThousandsPoints() {
    return comma.isPossible() && has(Trait.ROUND_GROUP) && min <= max && min > -1000 && max < 1000;
  }

  /** Returns true only if every field is a plain integer from 1 to a limit. */
  boolean countsUpTo(long limit) {
    return !nulls && min >= 1 && max <= limit && Stream.of(examples).allMatch(Objects::isNull);
  }

  /** Returns true only if every field is a number, with no mark but a decimal point. */
  boolean isAllPlainNumbers() {
    return !nulls && missing == 0 && isAll(Trait.NUMBER) && point.isPossible() && !point.hasComma();
  }

  /** Returns whether there are words for "missing", and no other values. */
  boolean isAllMissing() {
    return missing > 0
        && Stream.of(Trait.NUMBER, Trait.BOOLEAN, Trait.DATE, Trait.TEXT).noneMatch(this::has);
  }

  NumberProfile numbers(char mark) {
    return mark == '.' ? point : comma;
  }

  boolean isDeclared() {
    return declared;
  }

  /** Returns how many values tidying changes, if they are read as text. */
  long tidied() {
    return tidied;
  }

  /** Returns whether every value is UTF-8 that tidying leaves as it is. */
  boolean isClean() {
    return tidied == 0 && !has(Trait.WESTERN_BYTES) && !has(Trait.OTHER_BYTES);
  }

  /** Returns how many words for "missing" there are, in a column that has no text. */
  long missing() {
    return missing;
  }

  /** Returns how often {@code ""} occurs, if the file writes NULL in another way too. */
  long emptyTextsBesideNulls() {
    return nulls ? emptyTexts : 0;
  }

  boolean hasEmptyText() {
    return emptyTexts > 0;
  }

  /** Returns the total length of the values. */
  long bytes() {
    return bytes;
  }

  /** Returns by how many the values in an unknown encoding outnumber those in Windows-1252. */
  long otherBytesLead() {
    return otherBytesLead;
  }
}
