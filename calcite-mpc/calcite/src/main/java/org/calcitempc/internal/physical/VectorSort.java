package org.calcitempc.internal.physical;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.DataContext;
import org.apache.calcite.DataContexts;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.operator.Limit;
import org.calcitempc.internal.operator.Sort;
import org.calcitempc.internal.operator.TopK;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/** ORDER BY, OFFSET and FETCH. */
final class VectorSort extends VectorNode {

  /** A top of so many rows takes no part of the budget from the join below it. */
  private static final int FEW_ROWS = 1000;

  private final RelCollation collation;
  private final @Nullable RexNode offset;
  private final @Nullable RexNode fetch;

  VectorSort(
      RelNode input, RelCollation collation, @Nullable RexNode offset, @Nullable RexNode fetch) {
    super(input.getCluster(), collation, List.of(input), input.getRowType());
    this.collation = collation;
    this.offset = offset;
    this.fetch = fetch;
  }

  /** Returns whether a node's offset or fetch is absent, a number or a parameter. */
  static boolean supports(@Nullable RexNode count) {
    return count == null || count instanceof RexLiteral || count instanceof RexDynamicParam;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorSort(sole(inputs), collation, offset, fetch);
  }

  @Override
  public double estimateRowCount(RelMetadataQuery mq) {
    long most = fetch instanceof RexLiteral ? count(fetch, DataContexts.EMPTY) : Long.MAX_VALUE;
    return Math.max(1, Math.min(super.estimateRowCount(mq), (double) most));
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .itemIf("collation", collation, !collation.getKeys().isEmpty())
        .itemIf("offset", offset, offset != null)
        .itemIf("fetch", fetch, fetch != null);
  }

  @Override
  public String label() {
    return collation.getKeys().isEmpty() ? "Limit" : fetch == null ? "Sort" : "Top-k";
  }

  @Override
  public boolean holdsRows() {
    return !collation.getKeys().isEmpty()
        && !(offset == null
            && fetch instanceof RexLiteral
            && count(fetch, DataContexts.EMPTY) <= FEW_ROWS);
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    OperatorPlan input = implementor.visit(getInput(0));
    List<SortKey> keys = keys(collation);
    // Each task would draw the same numbers from RAND(seed).
    boolean repeatable = Rels.isRepeatable(getInput(0));
    return binding -> {
      long skipped = offset == null ? 0 : count(offset, binding.context());
      long given = fetch == null ? Long.MAX_VALUE : count(fetch, binding.context());
      Execution execution = binding.execution();
      Source rows = input.bind(binding);
      if (!keys.isEmpty() && given < Integer.MAX_VALUE - skipped) {
        Top top = new Top(keys, skipped + given);
        rows = bestOfEachTask(rows, top, repeatable ? binding.cluster() : null);
        rows = new TopK(rows, keys, top.rows(), execution);
      } else if (!keys.isEmpty()) {
        rows = new Sort(rows, keys, execution);
      }
      return offset == null && fetch == null ? rows : new Limit(rows, skipped, given, execution);
    };
  }

  /** On a cluster, leaves behind the rows that are not among the first of their own task. */
  private static Source bestOfEachTask(Source rows, Top top, @Nullable Cluster cluster) {
    if (cluster == null) {
      return rows;
    }
    PartOperator best = (part, execution) -> new TopK(part, top.keys(), top.rows(), execution);
    return Objects.requireNonNullElse(cluster.inParts(rows.keeping(top), best), rows);
  }

  /** Tells a join that is sorted and cut to a fixed length, so that its explanation shows it. */
  static RelNode announce(org.apache.calcite.rel.core.Sort sort, RelNode input) {
    return input instanceof EnumerableMultiwayJoin join
            && sort.offset == null
            && sort.fetch instanceof RexLiteral
            && !sort.getCollation().getKeys().isEmpty()
        ? join.keeping(new Top(keys(sort.getCollation()), count(sort.fetch, DataContexts.EMPTY)))
        : input;
  }

  static List<SortKey> keys(RelCollation collation) {
    return collation.getFieldCollations().stream()
        .map(
            key ->
                new SortKey(
                    key.getFieldIndex(),
                    key.getDirection().isDescending(),
                    key.nullDirection == RelFieldCollation.NullDirection.FIRST))
        .toList();
  }

  private static long count(RexNode node, DataContext context) {
    Object value =
        node instanceof RexDynamicParam parameter
            ? context.get(parameter.getName())
            : ((RexLiteral) node).getValueAs(BigDecimal.class);
    if (!(value instanceof Number number)) {
      throw new MpcException("LIMIT and OFFSET must be numbers, but one is " + value);
    }
    return number.doubleValue() >= 0x1p63 ? Long.MAX_VALUE : Math.max(0, number.longValue());
  }
}
