<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.tubempc</groupId>
    <artifactId>tubempc-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>simulator</artifactId>
  <description>Closed-loop simulation, problem files, reports and the command line.</description>

  <properties>
    <module.name>org.tubempc.simulator</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.tubempc</groupId>
      <artifactId>tube-mpc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.collections</groupId>
      <artifactId>eclipse-collections</artifactId>
    </dependency>
  </dependencies>
</project>
