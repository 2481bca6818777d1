#include <regex>

#include "core/config/method_registry.h"
#include "tests/support/process.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using testing::Not;

const fs::path kRoot = LOOPSCOPE_SOURCE_DIR;

std::vector<fs::path> files_in(const fs::path& folder) {
    std::vector<fs::path> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        if (entry.is_regular_file()) files.push_back(entry.path());
    }
    EXPECT_FALSE(files.empty()) << folder;
    return files;
}

TEST(Linking, TheWindowLoadsQt6AndNoQt5) {
    if (!LOOPSCOPE_HAS_WINDOW) GTEST_SKIP() << "The window is not built.";
    EXPECT_THAT(run_program({"ldd", built("loopscope")}).out,
                testing::AllOf(mentions("libQt6Widgets"), Not(mentions("Qt5"))));
}

TEST(Linking, TheCommandLineLoadsNoQt) {
    EXPECT_THAT(run_program({"ldd", built("loopscope-cli")}).out,
                testing::AllOf(mentions("libfftw3f"), Not(mentions("libQt"))));
}

TEST(Linking, TheDetectorLoadsNoBagReaderAndNoSimulator) {
    const std::string loaded =
        run_program({"ldd", LOOPSCOPE_BINARY_DIR "/library/libloopscope.so"}).out;
    EXPECT_THAT(loaded, mentions("libfftw3f"));
    for (const char* library : {"libsqlite", "libzstd", "libbz2", "libembree", "libceres", "libQt"})
        EXPECT_THAT(loaded, Not(mentions(library)));
}

TEST(Docs, TheParameterReferenceIsUpToDate) {
    EXPECT_EQ(read_file(kRoot / "docs/parameters.md"),
              run_program({built("loopscope-cli"), "methods", "--markdown"}).out)
        << "Run: build/bin/loopscope-cli methods --markdown > docs/parameters.md";
}

TEST(Docs, EveryLinkLeadsToAFile) {
    const std::regex link(R"(\]\(([^)#:]+)[)#])");
    std::vector<fs::path> pages = files_in(kRoot / "docs");
    pages.push_back(kRoot / "README.md");
    for (const fs::path& page : pages) {
        const std::string text = page.extension() == ".md" ? read_file(page) : "";
        for (std::sregex_iterator found(text.begin(), text.end(), link);
             found != std::sregex_iterator(); ++found)
            EXPECT_TRUE(fs::exists(page.parent_path() / found->str(1)))
                << page << ": " << found->str(1);
    }
}

TEST(Docs, EachMethodHasAPageWithAPicture) {
    for (const MethodInfo& method : all_methods()) {
        const std::string page = read_file(kRoot / "docs/methods" / (method.name + ".md"));
        EXPECT_THAT(page, mentions("../images/" + method.name + ".png"));
        EXPECT_THAT(page, mentions("../parameters.md#" + method.name + ")"));
    }
}

TEST(Layers, NoFileOfTheWindowNamesAMethod) {
    for (const fs::path& file : files_in(kRoot / "ui")) {
        const std::string text = read_file(file);
        for (const MethodInfo& method : all_methods()) {
            const std::string folder = std::regex_replace(method.name, std::regex("-"), "_");
            const std::regex name("\\b" + method.title + "\\b|\"" + method.name + "[.\"]|\\b" +
                                  folder + "(::|/)");
            EXPECT_FALSE(std::regex_search(text, name)) << file << " names " << method.title;
        }
    }
}

}  // namespace
}  // namespace loopscope::test
