package org.calcitempc.internal.catalog;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.TranslatableTable;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.statement.StatementRun;

/**
 * A query with a name. Each statement that reads it takes in its plan, and so finds the tables that
 * have their names now. Unlike Calcite's views, its columns follow theirs.
 */
public final class SessionView extends AbstractTable implements TranslatableTable {
  private final List<String> path;
  private final String query;
  private final List<String> defaultSchema;
  private final Supplier<Shape> planner;
  private Shape shape;
  private boolean planning;

  /** A view's columns, and a test of whether the tables that they came from are unchanged. */
  public record Shape(RelDataType rowType, BooleanSupplier isCurrent) {}

  /**
   * Creates a view.
   *
   * @param planner plans the query again, once the first shape is out of date
   */
  public SessionView(
      List<String> path,
      String query,
      List<String> defaultSchema,
      Shape first,
      Supplier<Shape> planner) {
    this.path = path;
    this.query = query;
    this.defaultSchema = defaultSchema;
    this.shape = first;
    this.planner = planner;
  }

  /** Returns the error for a view that is defined by itself. */
  public static MpcException cycle(String name) {
    return new MpcException(
        "The view '"
            + name
            + "' would read itself, directly or through other views. Give it another name");
  }

  @Override
  public Schema.TableType getJdbcTableType() {
    return Schema.TableType.VIEW;
  }

  @Override
  public synchronized RelDataType getRowType(RelDataTypeFactory types) {
    if (planning) {
      throw cycle(Util.last(path));
    }
    if (!shape.isCurrent().getAsBoolean()) {
      planning = true;
      try {
        shape = planner.get();
      } catch (StatementRun.Stopped e) {
        throw e;
      } catch (MpcException e) {
        throw new MpcException(
            "The view '" + Util.last(path) + "' cannot be read: " + e.getMessage(), e);
      } finally {
        planning = false;
      }
    }
    return shape.rowType();
  }

  @Override
  public RelNode toRel(RelOptTable.ToRelContext context, RelOptTable table) {
    RelRoot root = context.expandView(table.getRowType(), query, defaultSchema, path);
    return RelOptUtil.createCastRel(root.project(), table.getRowType(), true);
  }
}
