package org.calcitempc.internal.operator;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/** Keeps the rows that pass a condition, and computes fields of them. It keeps their order. */
public record Calc(Source input, Program program, List<Column.Kind> kinds, Execution execution)
    implements Source {
  /** A field of the result: an expression, or else a column of the input. */
  public record Field(@Nullable Expr expression, int column) implements Serializable {
    public static Field of(int column) {
      return new Field(null, column);
    }

    public static Field of(Expr expression) {
      return new Field(expression, -1);
    }
  }

  /** What is computed. Fields are evaluated only on the rows that pass the condition. */
  public record Program(@Nullable Expr condition, List<Field> fields) implements Serializable {
    boolean onlyPicksColumns() {
      return condition == null && fields.stream().allMatch(field -> field.expression() == null);
    }

    PartOperator giving(List<Column.Kind> kinds) {
      return (part, execution) -> new Calc(part, this, kinds, execution);
    }

    Batch apply(Batch batch, Selection range) {
      Selection rows = condition == null ? range : condition.filter(batch, range);
      if (rows.size() == 0) {
        return new Batch(List.of(), 0);
      }
      List<Column> columns = new ArrayList<>(fields.size());
      for (Field field : fields) {
        Expr expression = field.expression();
        columns.add(
            expression == null
                ? batch.column(field.column()).select(rows)
                : expression.evaluate(batch, rows));
      }
      return new Batch(columns, rows.size());
    }
  }

  @Override
  public BatchStream open() {
    return run(input, program, execution);
  }

  @Override
  public Source whole() {
    if (program.fields().stream().anyMatch(field -> field.expression() != null)) {
      return this;
    }
    return program.condition() == null
        ? new Calc(input.whole(), program, kinds, execution)
        : new WholeFilter(this);
  }

  @Override
  public Source keeping(Top top) {
    if (program.condition() != null
        || top.keys().stream()
            .anyMatch(key -> program.fields().get(key.column()).expression() != null)) {
      return this;
    }
    return new Calc(
        input.keeping(top.map(field -> program.fields().get(field).column())),
        program,
        kinds,
        execution);
  }

  @Override
  public @Nullable Source inParts(PartOperator operator) {
    return input.inParts(program.giving(kinds).then(operator));
  }

  @Override
  public List<Split> splits(int wanted) {
    List<Column.Kind> inputKinds = input.kinds();
    return input.splits(wanted).stream()
        .<Split>map(split -> new CalcSplit(split, inputKinds, program))
        .toList();
  }

  private static BatchStream run(Source input, Program program, Execution means) {
    return new OperatorStream(means) {
      private final BatchStream batches = read(input);
      private final Morsels results = Morsels.over(batches, execution, program::apply);
      private final boolean picks = program.onlyPicksColumns();

      @Override
      @Nullable Batch produce() {
        if (!picks) {
          return results.next();
        }
        Batch batch = batches.next();
        return batch == null ? null : program.apply(batch, Selection.all(batch.size()));
      }
    };
  }

  private record CalcSplit(Split split, List<Column.Kind> inputKinds, Program program)
      implements Split {
    @Override
    public BatchStream open() {
      Source input =
          new Source() {
            @Override
            public List<Column.Kind> kinds() {
              return inputKinds;
            }

            @Override
            public BatchStream open() {
              return split.open();
            }
          };
      return run(input, program, Execution.inline());
    }
  }
}
