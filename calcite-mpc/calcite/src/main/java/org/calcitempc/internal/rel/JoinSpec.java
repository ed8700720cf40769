package org.calcitempc.internal.rel;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelInput;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * What a multiway join computes. Expressions refer to the fields of all its inputs, end to end.
 *
 * @param atoms one for each input
 * @param conjuncts none of which is {@link Conjunct.Late}
 * @param projects fields; under an aggregation, expressions of one atom each
 */
public record JoinSpec(
    List<AtomSpec> atoms,
    List<RexNode> conjuncts,
    List<RexNode> projects,
    @Nullable Aggregation aggregation) {
  public JoinSpec {
    atoms = List.copyOf(atoms);
    conjuncts = List.copyOf(conjuncts);
    projects = List.copyOf(projects);
  }

  /**
   * An atom.
   *
   * @param source the first atom whose input is sure to give the same rows; often this one
   * @param width the columns of its table, read or not
   * @param semi whether each distinct key counts once, as in EXISTS
   */
  public record AtomSpec(String name, int source, int width, boolean semi) {}

  /** Groups by the first {@code groupCount} projects. The calls' arguments are projects too. */
  public record Aggregation(int groupCount, List<AggregateCall> calls) {}

  static JoinSpec read(RelInput input) {
    List<String> names = requireNonNull(input.getStringList("atoms"), "atoms");
    List<Integer> sources = requireNonNull(input.getIntegerList("sources"), "sources");
    List<Integer> widths = requireNonNull(input.getIntegerList("widths"), "widths");
    ImmutableBitSet semi =
        input.get("semi") == null ? ImmutableBitSet.of() : input.getBitSet("semi");
    return new JoinSpec(
        IntStream.range(0, names.size())
            .mapToObj(i -> new AtomSpec(names.get(i), sources.get(i), widths.get(i), semi.get(i)))
            .toList(),
        requireNonNull(input.getExpressionList("conditions"), "conditions"),
        requireNonNull(input.getExpressionList("projects"), "projects"),
        input.get("group") == null
            ? null
            : new Aggregation(
                input.getBitSet("group").cardinality(), input.getAggregateCalls("aggs")));
  }

  RelWriter write(RelWriter writer) {
    ImmutableBitSet semi = semiAtoms();
    writer
        .item("atoms", atoms.stream().map(AtomSpec::name).toList())
        .item("sources", atoms.stream().map(AtomSpec::source).toList())
        .itemIf("widths", atoms.stream().map(AtomSpec::width).toList(), writer.nest())
        .itemIf("semi", semi, !semi.isEmpty())
        .item("conditions", conjuncts)
        .item("projects", projects);
    if (aggregation != null) {
      writer
          .item("group", ImmutableBitSet.range(aggregation.groupCount()))
          .item("aggs", aggregation.calls());
    }
    return writer;
  }

  ImmutableBitSet semiAtoms() {
    return ImmutableBitSet.of(
        IntStream.range(0, atoms.size()).filter(i -> atoms.get(i).semi()).toArray());
  }
}
