<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.calcitempc</groupId>
    <artifactId>calcite-mpc-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>calcite-mpc-files</artifactId>
  <description>A folder of delimited text or Parquet files as a Calcite schema.</description>

  <dependencies>
    <dependency>
      <groupId>org.calcitempc</groupId>
      <artifactId>calcite-mpc-calcite</artifactId>
    </dependency>
  </dependencies>
</project>
