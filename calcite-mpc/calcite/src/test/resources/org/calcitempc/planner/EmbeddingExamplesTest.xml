<?xml version="1.0" ?>
<Root>
  <TestCase name="testYourRulesBesideOurs">
    <Resource name="sql">
      <![CDATA[SELECT e.ename FROM emp e, dept d, bonus b WHERE e.deptno = d.deptno AND e.ename = b.ename]]>
    </Resource>
    <Resource name="planBefore">
      <![CDATA[
LogicalProject(ENAME=[$1])
  LogicalJoin(condition=[=($1, $11)], joinType=[inner])
    LogicalJoin(condition=[=($7, $9)], joinType=[inner])
      LogicalTableScan(table=[[CATALOG, SALES, EMP]])
      LogicalTableScan(table=[[CATALOG, SALES, DEPT]])
    LogicalTableScan(table=[[CATALOG, SALES, BONUS]])
]]>
    </Resource>
    <Resource name="planAfter">
      <![CDATA[
LogicalMultiwayJoin(hypergraph=[EMP(EMP.ENAME,EMP.DEPTNO,EMP.*), DEPT(EMP.DEPTNO,DEPT.*), BONUS(EMP.ENAME,BONUS.*)], tau=[2], rho=[3], psi=[3], atoms=[[EMP, DEPT, BONUS]], sources=[[0, 1, 2]], conditions=[[=($1, $2), =($0, $3)]], projects=[[$0]], strategy=[auto])
  LogicalProject(ENAME=[$1], DEPTNO=[$7])
    LogicalTableScan(table=[[CATALOG, SALES, EMP]])
  LogicalProject(DEPTNO=[$0])
    LogicalTableScan(table=[[CATALOG, SALES, DEPT]])
  LogicalProject(ENAME=[$0])
    LogicalTableScan(table=[[CATALOG, SALES, BONUS]])
]]>
    </Resource>
  </TestCase>
</Root>
