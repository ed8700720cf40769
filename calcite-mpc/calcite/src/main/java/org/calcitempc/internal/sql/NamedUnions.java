package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.calcitempc.internal.parser.AnalystOperators;
import org.calcitempc.internal.parser.Selects;
import org.calcitempc.internal.parser.SyntaxErrors;

/**
 * Spells out {@code UNION BY NAME}. Each input goes under a SELECT, which lists the columns of both
 * once they are known.
 */
final class NamedUnions {
  private static final String INPUT = "$input";

  private final SqlValidator validator;
  private final SqlNameMatcher names;

  /** For each of those SELECTs, both of its union. */
  private final Map<SqlSelect, List<SqlSelect>> sides = new IdentityHashMap<>();

  NamedUnions(SqlValidator validator) {
    this.validator = validator;
    this.names = validator.getCatalogReader().nameMatcher();
  }

  /** Makes an ordinary union of a call that has just been parsed, if it is one by name. */
  void adapt(SqlBasicCall call) {
    boolean all = call.getOperator().equals(AnalystOperators.UNION_ALL_BY_NAME);
    if (!all && !call.getOperator().equals(AnalystOperators.UNION_BY_NAME)) {
      return;
    }
    List<SqlSelect> both =
        call.getOperandList().stream()
            .map(input -> Selects.allOf(SqlValidatorUtil.addAlias(input, INPUT)))
            .toList();
    call.setOperator(all ? SqlStdOperatorTable.UNION_ALL : SqlStdOperatorTable.UNION);
    for (int i = 0; i < both.size(); i++) {
      call.setOperand(i, both.get(i));
      sides.put(both.get(i), both);
    }
  }

  /** Fills the select list of a query whose FROM is validated, if it stands over such an input. */
  void spellOut(SqlSelect select) {
    List<SqlSelect> both = sides.remove(select);
    if (both == null) {
      return;
    }
    List<String> own = columnsOf(select);
    SqlParserPos position = select.getParserPosition();
    Set<String> listed = names.createSet();
    select.getSelectList().clear();
    for (SqlSelect side : both) {
      for (String name : columnsOf(side)) {
        if (listed.add(name)) {
          SqlNode value =
              names.indexOf(own, name) < 0
                  ? SqlLiteral.createNull(position)
                  : new SqlIdentifier(List.of(INPUT, name), position);
          select.getSelectList().add(SqlValidatorUtil.addAlias(value, name));
        }
      }
    }
  }

  private List<String> columnsOf(SqlSelect side) {
    List<String> columns =
        requireNonNull(validator.getNamespace(requireNonNull(side.getFrom())))
            .getRowType()
            .getFieldNames();
    for (String name : columns) {
      if (SqlUtil.isGeneratedAlias(name)) {
        throw SyntaxErrors.at(
            side.getParserPosition(),
            "Each column of UNION BY NAME needs a name; give it one with AS");
      }
      if (names.frequency(columns, name) > 1) {
        throw SyntaxErrors.at(
            side.getParserPosition(),
            "An input of UNION BY NAME has two columns named '" + name + "'");
      }
    }
    return columns;
  }
}
