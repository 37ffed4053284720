<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.tubempc</groupId>
  <artifactId>fmi-check</artifactId>
  <version>1</version>
  <description>The FMI importer that ImportedLoop runs on. It has native code, so it stays out of the build.</description>

  <dependencies>
    <dependency>
      <groupId>info.laht.fmi4j</groupId>
      <artifactId>fmi-import</artifactId>
      <version>0.38.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>
</project>
