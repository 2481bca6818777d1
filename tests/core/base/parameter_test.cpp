#include "core/base/parameter.h"

#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

const Parameter<double> kLength{
    {.name = "test.length_m", .default_value = 2.0, .min = 0.5, .max = 9}};
const Parameter<int> kCount{{.name = "test.count", .default_value = 3, .min = 1, .max = 10}};
const Parameter<bool> kFlag{{.name = "test.flag", .default_value = false}};
const Parameter<std::string> kMode{
    {.name = "test.mode", .default_value = "a", .choices = {"a", "3d"}}};

TEST(Parameter, ParsesEachType) {
    EXPECT_EQ(kLength.parse(" +4.5 "), Value(4.5));
    EXPECT_EQ(kLength.parse("4"), Value(4.0));
    EXPECT_EQ(kCount.parse("1e1"), Value(10));
    EXPECT_EQ(kFlag.parse("On"), Value(true));
    EXPECT_EQ(kMode.parse("3D"), Value("3d"));
}

TEST(Parameter, RefusesWhatIsNotAllowedAndSaysWhatIs) {
    for (const char* text : {"10", "nan", "inf", "", "4,5", "4 m", "true"}) {
        EXPECT_THAT(error_of<UsageError>([&] { kLength.parse(text); }),
                    mentions("test.length_m", "from 0.5 to 9"))
            << text;
    }
    EXPECT_THAT(error_of<UsageError>([] { kCount.parse("2.5"); }), mentions("whole number"));
    EXPECT_THAT(error_of<UsageError>([] { kFlag.parse("2"); }), mentions("true or false"));
    EXPECT_THAT(error_of<UsageError>([] { kMode.parse("b"); }), mentions("a or 3d"));
}

TEST(ParameterValues, FallBackOnDefaultsAndOverlay) {
    ParameterValues under;
    under.set(kLength, 3).set(kCount, 4);
    under.overlay(ParameterValues().set(kCount, 5));
    EXPECT_EQ(under[kLength], 3.0);
    EXPECT_EQ(under[kCount], 5);
    EXPECT_EQ(under[kMode], "a");
    under.unset(kCount);
    EXPECT_EQ(under[kCount], 3);
}

}  // namespace
}  // namespace loopscope::test
