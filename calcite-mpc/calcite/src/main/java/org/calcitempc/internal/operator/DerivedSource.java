package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.data.BatchStream;
import org.calcitempc.internal.data.Column;
import org.calcitempc.internal.data.Source;
import org.calcitempc.internal.exec.Cancellation;
import org.calcitempc.internal.expr.Parameters;
import org.calcitempc.internal.portable.Batches;

/** An input, filtered and projected. It can be split whenever the input can. */
record DerivedSource(
    Source input,
    Derivation derivation,
    Parameters parameters,
    Failures failures,
    Cancellation cancellation)
    implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return derivation.kinds();
  }

  @Override
  public BatchStream open() {
    return Batches.map(
        input.open(), batch -> derivation.apply(batch, parameters, failures, cancellation));
  }

  @Override
  public List<Split> splits(int wanted) {
    return input.splits(wanted).stream()
        .<Split>map(split -> new Part(split, derivation, parameters, failures))
        .toList();
  }

  DerivedSource with(Failures.Policy policy) {
    return new DerivedSource(input, derivation, parameters, new Failures(policy), cancellation);
  }

  private record Part(Split input, Derivation derivation, Parameters parameters, Failures failures)
      implements Split {
    @Override
    public BatchStream open() {
      return Batches.map(
          input.open(), batch -> derivation.apply(batch, parameters, failures, Cancellation.NEVER));
    }
  }
}
