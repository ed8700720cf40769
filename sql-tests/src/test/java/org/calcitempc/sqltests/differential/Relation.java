package org.calcitempc.sqltests.differential;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A query or an item of a FROM clause, with its columns and a guess at its size. */
record Relation(String sql, List<Term> columns, double rows) {
  /** Returns this table or parenthesised query as an item of a FROM clause. */
  Relation as(String alias) {
    return new Relation(
        sql + " " + alias, columns.stream().map(c -> c.as(alias + ".$")).toList(), rows);
  }

  Relation parenthesised() {
    return new Relation("(" + sql + ")", columns, rows);
  }

  /** Returns the columns of both relations, under new text. */
  Relation with(Relation other, String joined, double size) {
    return new Relation(
        joined, Stream.concat(columns.stream(), other.columns.stream()).toList(), size);
  }

  Relation without(Term column) {
    return new Relation(sql, columns.stream().filter(c -> !c.equals(column)).toList(), rows);
  }

  List<Term> columns(Predicate<Type> wanted) {
    return columns.stream().filter(column -> wanted.test(column.type())).toList();
  }
}
