package org.tubempc.simulator.internal.export;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharedLibraryTest {
  @ParameterizedTest
  @CsvSource({
    "Linux, amd64, linux64/ctl.so",
    "Linux, i386, linux32/ctl.so",
    "Linux, aarch64, aarch64-linux/ctl.so",
    "Linux, arm, aarch32-linux/ctl.so",
    "Linux, riscv64, riscv64-linux/ctl.so",
    "Mac OS X, x86_64, darwin64/ctl.dylib",
    "Mac OS X, aarch64, aarch64-darwin/ctl.dylib",
    "Windows 11, amd64, win64/ctl.dll",
    "Windows 11, aarch64, aarch64-windows/ctl.dll"
  })
  void onlyABinaryForX86GoesIntoItsFolders(String system, String processor, String place) {
    assertThat(SharedLibrary.placeInFmu("ctl", system, processor)).isEqualTo(place);
  }
}
