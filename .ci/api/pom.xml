<?xml version="1.0" encoding="UTF-8"?>
<!-- Compares two runnable jars for .ci/check_api. It is no module of the build. -->
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.tubempc</groupId>
  <artifactId>api-check</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <build>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersion>
            <file>
              <path>${released.jar}</path>
            </file>
          </oldVersion>
          <newVersion>
            <file>
              <path>${present.jar}</path>
            </file>
          </newVersion>
          <!-- For the internal types that the compared classes extend. -->
          <oldClassPathDependencies>
            <dependency>
              <systemPath>${released.jar}</systemPath>
            </dependency>
          </oldClassPathDependencies>
          <newClassPathDependencies>
            <dependency>
              <systemPath>${present.jar}</systemPath>
            </dependency>
          </newClassPathDependencies>
          <parameter>
            <skipPomModules>false</skipPomModules>
            <includes>
              <include>org.tubempc</include>
            </includes>
            <excludes>
              <exclude>*.internal</exclude>
            </excludes>
            <onlyModified>true</onlyModified>
            <postAnalysisScript>${project.basedir}/allowed.groovy</postAnalysisScript>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
