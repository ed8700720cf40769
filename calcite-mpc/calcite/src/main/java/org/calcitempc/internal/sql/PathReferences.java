package org.calcitempc.internal.sql;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Glob;
import org.calcitempc.internal.table.PathNames;

/** The items of FROM that name files: {@code 'path'}, and {@code read_csv('path')} and its kin. */
final class PathReferences {
  private static final Pattern READER =
      Pattern.compile("(?i)read_(csv|json|ndjson)(_auto)?|read_parquet|parquet_scan");

  /** The last name in a path, up to its first dot. */
  private static final Pattern STEM = Pattern.compile("(?:^|/)([^./]+)[^/]*/*$");

  private PathReferences() {}

  /**
   * Makes each such item a table's name, with the file's name as its alias unless it has one.
   *
   * @param found is told of each path
   */
  static SqlNode resolve(SqlNode from, Consumer<String> found) {
    if (from instanceof SqlJoin join) {
      join.setLeft(resolve(join.getLeft(), found));
      join.setRight(resolve(join.getRight(), found));
      return join;
    }
    if (from instanceof SqlCall call && call.getKind() == SqlKind.AS) {
      call.setOperand(0, asTable(call.operand(0)));
      pathOf(call.operand(0)).ifPresent(found);
      return call;
    }
    SqlNode table = asTable(from);
    pathOf(table).ifPresent(found);
    return pathOf(table)
        .filter(path -> Glob.parse(path) == null)
        .map(STEM::matcher)
        .filter(Matcher::find)
        .map(stem -> Identifiers.named(table, stem.group(1)))
        .orElse(table);
  }

  private static Optional<String> pathOf(SqlNode table) {
    return Optional.ofNullable(
        table instanceof SqlIdentifier id
                && id.names.size() == 2
                && id.names.get(0).equals(PathNames.SCHEMA)
            ? PathNames.pathOf(id.names.get(1))
            : null);
  }

  private static SqlNode asTable(SqlNode item) {
    if (!(item instanceof SqlCall table
        && table.getKind() == SqlKind.COLLECTION_TABLE
        && table.operand(0) instanceof SqlCall call
        && call.getOperator() instanceof SqlUnresolvedFunction function
        && function.getNameAsId().isSimple()
        && READER.matcher(function.getName()).matches())) {
      return item;
    }
    if (call.operandCount() != 1 || !(call.operand(0) instanceof SqlCharStringLiteral path)) {
      throw new MpcException(
          function.getName()
              + " takes only a path or a glob, in single quotes. The format is detected, and options"
              + " such as 'header = true' go in a file named after the data, with .options added");
    }
    return new SqlIdentifier(
        List.of(PathNames.SCHEMA, PathNames.of(path.getValueAs(String.class))),
        item.getParserPosition());
  }
}
