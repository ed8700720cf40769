package org.calcitempc.internal.subquery;

import com.google.common.collect.Sets;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.library.HolisticOperator;
import org.calcitempc.internal.rel.Rels;

/** Aggregates for each outer row, by grouping on the keys too. */
final class Grouping {
  private static final Set<SqlKind> NULL_ON_NO_ROWS =
      Sets.immutableEnumSet(
          SqlKind.SUM,
          SqlKind.AVG,
          SqlKind.MIN,
          SqlKind.MAX,
          SqlKind.ANY_VALUE,
          SqlKind.SINGLE_VALUE,
          SqlKind.STDDEV_POP,
          SqlKind.STDDEV_SAMP,
          SqlKind.VAR_POP,
          SqlKind.VAR_SAMP);

  private Grouping() {}

  /** Returns the groups and the calls. An outer row that matches no input gets no row. */
  static Keyed group(Keyed input, ImmutableBitSet groups, List<AggregateCall> calls) {
    ImmutableBitSet all =
        groups.union(ImmutableBitSet.range(input.width(), input.width() + input.keys().size()));
    RelNode rel =
        LogicalAggregate.create(
            input.rel(),
            List.of(),
            all,
            null,
            calls.stream()
                .map(
                    call ->
                        call.adaptTo(
                            input.rel(),
                            call.getArgList(),
                            call.filterArg,
                            groups.isEmpty(),
                            all.isEmpty()))
                .toList());
    List<RexNode> fields = Plans.fields(rel);
    List<RexNode> keysLast = new ArrayList<>(fields.subList(0, groups.cardinality()));
    keysLast.addAll(Util.skip(fields, all.cardinality()));
    keysLast.addAll(fields.subList(groups.cardinality(), all.cardinality()));
    return input.with(Plans.project(rel, keysLast));
  }

  /** Given the calls' fields after an outer join, returns their values on no rows for its NULLs. */
  static List<RexNode> orEmpty(
      RexBuilder rexBuilder, List<AggregateCall> calls, List<RexNode> fields) {
    List<RexNode> values = new ArrayList<>();
    for (AggregateCall call : calls) {
      RexNode value = fields.get(values.size());
      SqlKind kind = call.getAggregation().getKind();
      if (kind == SqlKind.COUNT) {
        RexNode zero = rexBuilder.makeExactLiteral(BigDecimal.ZERO, call.getType());
        value = rexBuilder.makeCall(SqlStdOperatorTable.COALESCE, value, zero);
      } else {
        boolean holistic =
            HolisticOperator.of(call.getAggregation(), call.getArgList().size()) != null;
        Unsupported.unless(
            (holistic || NULL_ON_NO_ROWS.contains(kind)) && call.getType().isNullable());
      }
      values.add(Rels.withType(rexBuilder, value, call.getType()));
    }
    return values;
  }
}
