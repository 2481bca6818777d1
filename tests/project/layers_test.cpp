#include <regex>
#include <set>

#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// Every folder at every depth, from the bottom up. A file may include only from its own folder and
/// from those listed before it. `core/methods/*` stands for each method that is not named.
const std::vector<std::string> kLayers = {"core/base",
                                          "core/geometry",
                                          "core/imaging",
                                          "core/preprocess",
                                          "core/site",
                                          "core/registration",
                                          "core/methods",
                                          "core/methods/*",
                                          "core/methods/consensus",
                                          "core/methods/scan_context_pp",
                                          "core/evaluation",
                                          "core/io",
                                          "core/io/scans",
                                          "core/io/poses",
                                          "core/io/bags",
                                          "core/io/layouts",
                                          "core/io/drives",
                                          "core/io/guesses",
                                          "core/simulation",
                                          "core/config",
                                          "core/pipeline",
                                          "core/pipeline/store",
                                          "core/mapping/odometry",
                                          "core/mapping/consistency",
                                          "core/mapping/graph",
                                          "core/mapping",
                                          "core/detector",
                                          "core/reference",
                                          "core/study",
                                          "core/project",
                                          "core/check",
                                          "core/diagnosis",
                                          "core/compare",
                                          "core/tuning",
                                          "core/training",
                                          "core/lab",
                                          "core/export",
                                          "core/report",
                                          "ui/style",
                                          "ui/figure",
                                          "ui/widgets",
                                          "ui/session",
                                          "ui/views",
                                          "ui/views/cloud",
                                          "ui/views/map",
                                          "ui/views/image",
                                          "ui/views/plot",
                                          "ui/views/trajectory",
                                          "ui/views/learn",
                                          "ui/opening",
                                          "ui/panels",
                                          "ui/panels/compare",
                                          "ui/panels/learn",
                                          "ui/panels/map",
                                          "ui/panels/pair",
                                          "ui/panels/tune",
                                          "ui/help",
                                          "ui/workspaces",
                                          "ui/window"};

std::ptrdiff_t layer_of(const fs::path& folder) {
    auto found = std::ranges::find(kLayers, folder.string());
    if (found == kLayers.end())
        found = std::ranges::find(kLayers, (folder.parent_path() / "*").string());
    return found - kLayers.begin();
}

/// The includes in a file's text that break the order.
std::vector<std::string> upward_includes(const fs::path& file, const std::string& text) {
    static const std::regex kInclude(R"re(#include (?:"([^"]+)"|<(Q|vtk)))re");
    const fs::path folder = file.parent_path();
    std::vector<std::string> upward;
    for (std::sregex_iterator found(text.begin(), text.end(), kInclude);
         found != std::sregex_iterator(); ++found) {
        const fs::path other = fs::path(found->str(1)).parent_path();
        const bool is_allowed = (*found)[2].matched
                                    ? *file.begin() == "ui"
                                    : other == folder || layer_of(other) < layer_of(folder);
        if (!is_allowed) upward.push_back(found->str());
    }
    return upward;
}

TEST(Layers, NoIncludePointsUpwardsAtAnyDepth) {
    const fs::path root = LOOPSCOPE_SOURCE_DIR;
    for (const char* tree : {"core", "ui"}) {
        for (const auto& entry : fs::recursive_directory_iterator(root / tree)) {
            const fs::path file = entry.path().lexically_relative(root);
            if (file.extension() != ".h" && file.extension() != ".cpp") continue;
            EXPECT_LT(layer_of(file.parent_path()), std::ssize(kLayers))
                << file << " is in no layer";
            EXPECT_THAT(upward_includes(file, read_file(entry.path())), testing::IsEmpty()) << file;
        }
    }
}

/// Whether the file includes the header, directly or not.
bool sees(const fs::path& file, const std::string& header, std::set<std::string>& visited) {
    static const std::regex kInclude(R"re(#include "([^"]+)")re");
    const std::string text = read_file(LOOPSCOPE_SOURCE_DIR / file);
    for (std::sregex_iterator found(text.begin(), text.end(), kInclude);
         found != std::sregex_iterator(); ++found) {
        const std::string other = found->str(1);
        if (other == header || (visited.insert(other).second && sees(other, header, visited)))
            return true;
    }
    return false;
}

TEST(Layers, TheMethodsTheBackEndAndTheDetectorCannotSeeGroundTruth) {
    const std::string header = "core/io/drives/ground_truth.h";
    std::set<std::string> visited;
    for (const char* tree : {"core/methods", "core/mapping", "core/detector"}) {
        for (const auto& entry :
             fs::recursive_directory_iterator(fs::path(LOOPSCOPE_SOURCE_DIR) / tree))
            EXPECT_FALSE(entry.is_regular_file() && sees(entry.path(), header, visited))
                << entry.path();
    }
    visited.clear();
    EXPECT_TRUE(sees("core/study/study.h", header, visited));
}

TEST(Layers, TheCheckSeesEachKindOfUpwardInclude) {
    const auto count = [](const char* file, const std::string& header) {
        return upward_includes(file, "#include " + header).size();
    };
    EXPECT_EQ(count("core/io/bags/a.h", R"("core/io/scans/b.h")"), 0);
    EXPECT_EQ(count("core/io/bags/a.h", R"("core/io/layouts/b.h")"), 1);
    EXPECT_EQ(count("core/methods/a.h", R"("core/methods/ring/b.h")"), 1);
    EXPECT_EQ(count("core/methods/ring/a.h", R"("core/methods/fresco/b.h")"), 1);
    EXPECT_EQ(count("core/study/a.h", R"("../report/b.h")"), 1);
    EXPECT_EQ(count("core/report/a.h", "<QString>"), 1);
}

}  // namespace
}  // namespace loopscope::test
