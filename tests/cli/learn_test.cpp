#include "core/base/text.h"
#include "tests/cli/cli.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(InvarianceCommand, WritesARowForEachStepAndMethod) {
    const Finished run = cli({"invariance", "--sweep", "yaw_deg", "--from", "0", "--to", "90",
                              "--steps", "4", "--with", "scan-context", "ring", "--hold", "y_m=1"});
    const auto rows = split(trim(run.out), '\n');
    ASSERT_EQ(rows.size(), 9) << run.err;
    EXPECT_EQ(
        rows[0],
        "method,yaw_deg,distance,threshold,other_places,position_error_m,yaw_error_deg,scan_is");
    EXPECT_THAT(split(rows[2], ','),
                testing::ElementsAre("Scan Context", "30", testing::_, testing::_, testing::_, "",
                                     testing::_, "cast"));
    // Under `auto`, the threshold lies between those for dense and for thin scans.
    EXPECT_THAT(parse_number(split(rows[2], ',')[3]),
                testing::Optional(testing::AllOf(testing::Ge(0.2), testing::Le(0.23))));
    EXPECT_LT(parse_number(split(rows[8], ',')[5]).value(), 0.3);
    EXPECT_EQ(cli({"invariance", "--sweep", "yaw"}).exit_code, 2);
    EXPECT_EQ(cli({"invariance", "--scan", "9999"}).exit_code, 2);
}

TEST(LessonCommand, FailsOnAClaimThatDoesNotHold) {
    const Scratch scratch;
    const Finished run =
        cli({"lesson", scratch.write("mine.md",
                                     "# T\n## S\n```lab\ntry = { y_m = 3 }\nexpect = ['c.distance "
                                     "> 0.1', 'c.distance < 0.1']\n```\n")});
    EXPECT_EQ(run.exit_code, 1);
    EXPECT_THAT(run.out, mentions("holds c.distance > 0.1", "FAILS c.distance < 0.1"));
}

}  // namespace
}  // namespace loopscope::test
