
#include "core/base/random.h"
#include "tests/fuzz/targets.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

std::string mutated(std::string bytes, Random& random) {
    static const std::vector<std::string> kPieces = {"\xFF\xFF\xFF\x7F",
                                                     std::string(4, '\0'),
                                                     "\xFF\xFF\xFF\xFF",
                                                     "2000000000",
                                                     "-1",
                                                     "nan",
                                                     "1e308",
                                                     "\n",
                                                     ",",
                                                     " "};
    for (std::size_t edits = 1 + random.below(3); edits > 0 && !bytes.empty(); --edits) {
        // Headers are at the front, and matter most.
        const std::size_t at = random.below(
            random.chance(0.5) ? bytes.size() : std::min<std::size_t>(bytes.size(), 200));
        const std::string& piece = kPieces[random.below(kPieces.size())];
        switch (random.below(5)) {
            case 0:
                bytes.resize(at);
                break;
            case 1:
                bytes.replace(at, piece.size(), piece);
                break;
            case 2:
                bytes.insert(at, piece);
                break;
            case 3:
                bytes.erase(at, 1 + random.below(8));
                break;
            default:
                bytes[at] = static_cast<char>(random.below(256));
        }
    }
    return bytes;
}

class Mutations : public testing::TestWithParam<std::size_t> {};

TEST_P(Mutations, AreReadOrRefusedByName) {
    const FuzzTarget& target = fuzz_targets()[GetParam()];
    const Scratch scratch;
    const std::vector<std::string> seeds = target.seeds(scratch.path());
    const auto read = [&](const std::string& bytes) {
        target.read(scratch.write("fuzzed/" + target.file_name, bytes));
    };
    EXPECT_NO_THROW(read(seeds[0]));
    Random random(GetParam());
    int refused = 0;
    for (std::size_t trial = 0; trial < 600; ++trial) {
        try {
            read(mutated(seeds[trial % seeds.size()], random));
        } catch (const InputError& error) {
            ASSERT_THAT(error.what(), mentions("fuzzed")) << "trial " << trial;
            ++refused;
        }
    }
    EXPECT_GT(refused, 0);
}

INSTANTIATE_TEST_SUITE_P(EveryParser, Mutations,
                         testing::Range<std::size_t>(0, fuzz_targets().size()),
                         [](const auto& one) { return fuzz_targets()[one.param].name; });

}  // namespace
}  // namespace loopscope::test
