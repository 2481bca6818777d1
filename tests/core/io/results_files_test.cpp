#include "core/base/npy.h"
#include "core/methods/external/match_list.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;

class ResultFiles : public testing::Test {
protected:
    NumberArray npy(const std::string& bytes) const {
        return read_npy(scratch.write("a.npy", bytes), "(2, D)");
    }
    std::vector<ListedMatch> list(std::string_view text) const {
        return read_match_list(scratch.write("m.csv", text));
    }

    Scratch scratch;
};

TEST_F(ResultFiles, NpyReadsEachWidthAndOrder) {
    EXPECT_THAT(npy(npy_bytes<double>("'<f8'", "(2, 3)", {1, 2, 3, 4, 5, 6})).shape,
                ElementsAre(2, 3));
    EXPECT_THAT(npy(npy_bytes<float>("'<f4'", "(2, 3)", {1, 4, 2, 5, 3, 6}, true)).values,
                ElementsAre(1, 2, 3, 4, 5, 6));
    EXPECT_THAT(npy(npy_bytes<std::uint16_t>("'<f2'", "(2,)", {0x3C00, 0xC100})).values,
                ElementsAre(1, -2.5));
    EXPECT_THAT(npy(npy_bytes<std::uint8_t>("'>i2'", "(2,)", {1, 0, 255, 254})).values,
                ElementsAre(256, -2));
}

TEST_F(ResultFiles, NpyOfAnotherTypeGivesBothShapes) {
    for (const auto& [type, name] :
         {std::pair("'|O'", "Python objects"), std::pair("'<c8'", "complex"),
          std::pair("'<U10'", "text"), std::pair("[('a', '<f4')]", "records")}) {
        EXPECT_THAT(error_of([&, type = type] {
                        npy(npy_bytes<float>(type, "(3, 1)", {1, 2, 3}));
                    }),
                    mentions("a.npy", "(2, D)", "(3, 1)", name));
    }
}

TEST_F(ResultFiles, NpyCutAnywhereIsAnError) {
    const std::string whole = npy_bytes<float>("'<f4'", "(2, 2)", {1, 2, 3, 4});
    for (std::size_t size = 0; size < whole.size(); ++size)
        EXPECT_THAT(error_of([&] { npy(whole.substr(0, size)); }), mentions("a.npy")) << size;
    EXPECT_THAT(
        error_of([&] { npy(npy_bytes<float>("'<f4'", "(99999999999, 99999999999)", {1})); }),
        mentions("cut off"));
}

TEST_F(ResultFiles, AListIsReadByNameOrByPlace) {
    for (const char* text :
         {"420,87,0.5,1,2,30\n", "420 87 0.5 1 2 30\n",
          "My loops\nMatch;Query;note;Distance;yaw_deg;x;y\n87;420;good;0,5;30;1;2\n",
          "query\tmatch\tnote\tscore\tx\ty\tyaw_deg\n420\t87\t\t0.5\t1\t2\t30\n"}) {
        const ListedMatch listed = list(text).at(0);
        const Pose2 pose = listed.T_match_query.value_or(Pose2{});
        EXPECT_EQ(
            std::tuple(listed.query, listed.match, listed.distance, pose.x, pose.y, pose.yaw_deg),
            std::tuple(420, 87, 0.5, 1, 2, 30))
            << text;
    }
    EXPECT_EQ(list("420,87\n").at(0).match, 87);
    const auto partial = list("query,match,distance,x,y,yaw_deg\n5,1,0.2,,,90\n6,1,0.3,,,\n");
    EXPECT_TRUE(partial[0].T_match_query && !partial[0].has_translation &&
                !partial[1].T_match_query);
}

TEST_F(ResultFiles, AnUnclearListNamesTheLine) {
    EXPECT_THAT(error_of([&] { list("1,0,0.5\n2.5,0,0.5\n"); }),
                mentions("m.csv, line 2", "scan number"));
    EXPECT_THAT(error_of([&] { list("1,0,0.5\n2,0\n"); }),
                mentions("line 2", "distance is missing"));
    EXPECT_THAT(error_of([&] { list("score,a,b\n5,1,0\n"); }), mentions("line 2", "header"));
    EXPECT_THAT(error_of([&] { list("query,match,yaw\n5,1,0.3\n"); }),
                mentions("line 1", "yaw_deg"));
}

}  // namespace
}  // namespace loopscope::test
