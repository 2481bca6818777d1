#pragma once

#include <cstdlib>
#include <filesystem>

namespace loopscope::test {

/// Real LiDAR data is read in place, from LOOPSCOPE_DATA or from shared/data beside the checkout.
inline std::filesystem::path real_data(const std::filesystem::path& name = {}) {
    const char* folder = std::getenv("LOOPSCOPE_DATA");
    return (folder != nullptr ? folder : LOOPSCOPE_SOURCE_DIR "/../shared/data") / name;
}

}  // namespace loopscope::test

#define SKIP_WITHOUT_REAL_DATA()                                \
    if (!std::filesystem::exists(loopscope::test::real_data())) \
    GTEST_SKIP() << "No real data: set LOOPSCOPE_DATA."
