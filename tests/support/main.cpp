#include <gmock/gmock.h>
#include <sys/resource.h>

#include <cstdlib>

#include "tests/support/scratch.h"

int main(int argc, char** argv) {
    // Tests keep out of the user's own cache and settings, and property tests are seeded.
    const loopscope::test::Scratch home;
    setenv("XDG_CACHE_HOME", LOOPSCOPE_BINARY_DIR "/tests/cache", 1);
    setenv("XDG_CONFIG_HOME", home.path().c_str(), 1);
    setenv("XDG_DATA_HOME", home.path().c_str(), 1);
    setenv("XDG_RUNTIME_DIR", home.path().c_str(), 1);
    setenv("LOOPSCOPE_CACHE_MB", "0", 1);  // or a test of two runs might compute only one
    for (const char* name :
         {"LOOPSCOPE_TRAINER", "QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_FONT_DPI",
          "QT_QPA_PLATFORMTHEME", "QT_STYLE_OVERRIDE", "WAYLAND_DISPLAY"})
        unsetenv(name);
    setenv("LC_ALL", "C.UTF-8", 1);
    setenv("RC_PARAMS", "seed=1 max_success=40", 0);
    // The window computes at this low priority. Beside a test at the usual one, it would starve.
    setpriority(PRIO_PROCESS, 0, 10);
    testing::InitGoogleMock(&argc, argv);
    return RUN_ALL_TESTS();
}
