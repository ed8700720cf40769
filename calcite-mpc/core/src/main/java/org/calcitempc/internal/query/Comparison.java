package org.calcitempc.internal.query;

import java.io.Serializable;

/**
 * An inequality between two different variables of {@code INT} or {@code LONG} columns, on neither
 * of which NULL matches. To compare a column that joins nothing, give it a variable of its own.
 */
public record Comparison(int left, Operator operator, int right) implements Serializable {
  /** The inequalities; swap the sides for the other two. */
  public enum Operator {
    LESS,
    LESS_OR_EQUAL,
    NOT_EQUAL;

    public boolean test(long left, long right) {
      return switch (this) {
        case LESS -> left < right;
        case LESS_OR_EQUAL -> left <= right;
        case NOT_EQUAL -> left != right;
      };
    }
  }
}
