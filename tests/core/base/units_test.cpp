#include "core/base/units.h"

#include <gtest/gtest.h>

namespace loopscope::test {
namespace {

TEST(Units, FollowTheirNumberAsInPrint) {
    EXPECT_EQ(with_unit("0.4", "m"), "0.4 m");
    EXPECT_EQ(with_unit("90", "°"), "90°");
    EXPECT_EQ(with_unit("24", ""), "24");
    EXPECT_EQ(with_unit("1.5", "cells"), "1.5 cells");
    EXPECT_EQ(with_unit("1", "cells"), "1 cell");
    for (const std::string symbol : {"s", "ms", "m/s"})
        EXPECT_EQ(with_unit("1", symbol), "1 " + symbol);
}

}  // namespace
}  // namespace loopscope::test
