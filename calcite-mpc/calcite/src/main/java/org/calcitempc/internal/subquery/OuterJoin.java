package org.calcitempc.internal.subquery;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.rel.Rels;

/**
 * An outer, semi or anti join on a condition with sub-queries, which read its fields through a
 * variable.
 */
record OuterJoin(Join join, RexNode condition, CorrelationId variable) {
  /** Returns the join without sub-queries. They have none inside them. */
  RelNode expand() {
    List<RexSubQuery> onLeft = new ArrayList<>();
    List<RexSubQuery> onRight = new ArrayList<>();
    for (RexSubQuery query : subQueries()) {
      ImmutableBitSet read = fieldsRead(query);
      boolean left = read.length() <= leftWidth();
      if (!left && read.nth(0) < leftWidth()) {
        return asLateral();
      }
      (left ? onLeft : onRight).add(query);
    }
    return pushDown(onLeft, onRight);
  }

  /** Computes each sub-query in the one input that it reads. */
  private RelNode pushDown(List<RexSubQuery> onLeft, List<RexSubQuery> onRight) {
    int width = leftWidth();
    RelNode left = widen(join.getLeft(), List.of(), onLeft);
    RelNode right = widen(join.getRight(), nulls(join.getLeft()), onRight);
    List<RexNode> leftFields = Plans.fields(left);
    List<RexNode> rightFields = Plans.fieldsAfter(left, right);
    int rightWidth = rightFields.size() - onRight.size();
    RexNode on =
        condition.accept(
            new RexShuttle() {
              @Override
              public RexNode visitInputRef(RexInputRef ref) {
                return ref.getIndex() < width ? ref : RexUtil.shift(ref, onLeft.size());
              }

              @Override
              public RexNode visitSubQuery(RexSubQuery query) {
                return onLeft.contains(query)
                    ? leftFields.get(width + onLeft.indexOf(query))
                    : rightFields.get(rightWidth + onRight.indexOf(query));
              }
            });
    RelNode joined = Plans.join(left, right, join.getJoinType(), List.of(on));
    List<RexNode> fields = Plans.fields(joined);
    List<RexNode> own =
        join.getJoinType().projectsRight()
            ? Plans.concat(
                fields.subList(0, width),
                Util.skip(fields, leftFields.size()).subList(0, rightWidth))
            : fields.subList(0, width);
    return Rels.project(joined, own, join.getRowType());
  }

  /** Appends the sub-queries' values. They count the input's fields after the padding. */
  private RelNode widen(RelNode input, List<RexNode> padding, List<RexSubQuery> queries) {
    if (queries.isEmpty()) {
      return input;
    }
    RelNode rows = Plans.project(input, Plans.concat(padding, Plans.fields(input)));
    Expander expander = new Expander(new Outer(rows, variable));
    List<RexNode> values = queries.stream().map(expander::visitSubQuery).toList();
    return Plans.project(
        expander.rel(), Plans.concat(Util.skip(Plans.fields(rows), padding.size()), values));
  }

  /** Joins each row of the input that is kept whole to a lateral query for its matches. */
  private RelNode asLateral() {
    Unsupported.unless(join.getJoinType() != JoinRelType.FULL);
    boolean left = join.getJoinType() != JoinRelType.RIGHT;
    Outer kept = new Outer(join.getInput(left ? 0 : 1), join.getCluster().createCorrel());
    RelNode other = join.getInput(left ? 1 : 0);

    // A field that nothing reads stays out of the domain.
    ImmutableBitSet read = fieldsRead(condition);
    List<RexNode> row = new ArrayList<>(nulls(kept.rel()));
    for (int i = 0; i < row.size(); i++) {
      if (read.get(left ? i : leftWidth() + i)) {
        row.set(i, kept.readVariable(RexInputRef.of(i, kept.rel().getRowType())));
      }
    }
    RelNode pairs = Plans.project(other, inOrder(left, row, Plans.fields(other)));
    List<RexNode> otherFields =
        left
            ? Util.skip(Plans.fields(pairs), leftWidth())
            : Util.first(Plans.fields(pairs), leftWidth());
    RelNode matches =
        Plans.project(Expander.filter(new Outer(pairs, variable), condition, false), otherFields);

    Apply apply = new Apply(kept);
    if (!join.getJoinType().projectsRight()) {
      return semiJoin(apply, matches);
    }
    List<RexNode> matched = apply.lateral(matches, JoinRelType.LEFT);
    return Rels.project(
        apply.rel(), inOrder(left, Plans.fields(kept.rel()), matched), join.getRowType());
  }

  /** Keeps the left rows that have matches, or for an anti join those that have none. */
  private RelNode semiJoin(Apply apply, RelNode matches) {
    RexBuilder rexBuilder = join.getCluster().getRexBuilder();
    RelNode marks = Plans.project(matches, List.of(rexBuilder.makeLiteral(true)));
    RelNode mark =
        LogicalAggregate.create(marks, List.of(), ImmutableBitSet.of(0), null, List.of());
    RexNode test =
        rexBuilder.makeCall(
            join.getJoinType() == JoinRelType.SEMI
                ? SqlStdOperatorTable.IS_NOT_NULL
                : SqlStdOperatorTable.IS_NULL,
            apply.lateral(mark, JoinRelType.LEFT));
    return Rels.project(
        Rels.filter(apply.rel(), List.of(test)), Plans.fields(join.getLeft()), join.getRowType());
  }

  private static List<RexNode> inOrder(boolean keptFirst, List<RexNode> kept, List<RexNode> other) {
    return keptFirst ? Plans.concat(kept, other) : Plans.concat(other, kept);
  }

  private List<RexNode> nulls(RelNode input) {
    return Plans.fields(input).stream()
        .<RexNode>map(field -> join.getCluster().getRexBuilder().makeNullLiteral(field.getType()))
        .toList();
  }

  private int leftWidth() {
    return join.getLeft().getRowType().getFieldCount();
  }

  /** Returns the sub-queries that are not operands of another. */
  private List<RexSubQuery> subQueries() {
    List<RexSubQuery> queries = new ArrayList<>();
    condition.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            queries.add(query);
            return query;
          }
        });
    return queries;
  }

  private ImmutableBitSet fieldsRead(RexNode expression) {
    ImmutableBitSet.Builder read = RelOptUtil.InputFinder.bits(expression).rebuild();
    expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            read.addAll(RelOptUtil.correlationColumns(variable, query.rel));
            return super.visitSubQuery(query);
          }
        });
    return read.build();
  }
}
