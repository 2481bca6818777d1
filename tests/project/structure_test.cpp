#include <regex>

#include "core/base/text.h"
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

/// The anchors of a page's headings, by GitHub's rule.
std::vector<std::string> anchors_of(const fs::path& page) {
    std::vector<std::string> anchors;
    const std::string text = read_file(page);
    bool is_code = false;
    for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with("```")) is_code = !is_code;
        if (is_code || !line.starts_with('#')) continue;
        std::string& anchor = anchors.emplace_back(std::regex_replace(
            lower_case(trim(line.substr(line.find(' ')))), std::regex("[^a-z0-9_ -]"), ""));
        std::ranges::replace(anchor, ' ', '-');
    }
    return anchors;
}

TEST(Docs, EveryLinkLeadsToAPageOrAHeadingOfTheInstalledManual) {
    const std::regex link(R"(\]\(([^)#:]*)(?:#([^)]*))?\))");
    std::vector<fs::path> pages = files_in(kRoot / "docs");
    pages.insert(pages.end(), {kRoot / "README.md", kRoot / "CONTRIBUTING.md"});
    for (const fs::path& page : pages) {
        const std::string text = page.extension() == ".md" ? read_file(page) : "";
        for (std::sregex_iterator found(text.begin(), text.end(), link);
             found != std::sregex_iterator(); ++found) {
            SCOPED_TRACE(page.string() + ": " + found->str());
            const fs::path target = found->length(1) > 0
                                        ? (page.parent_path() / found->str(1)).lexically_normal()
                                        : page;
            ASSERT_TRUE(fs::is_regular_file(target));
            // The window holds only docs/, and the packages add the two pages above it.
            EXPECT_TRUE(*target.lexically_relative(kRoot).begin() == "docs" ||
                        (page.parent_path() == kRoot && std::ranges::count(pages, target) > 0));
            if (found->length(2) > 0) {
                EXPECT_THAT(anchors_of(target), testing::Contains(found->str(2)));
            }
        }
    }
}

TEST(Docs, EachMethodHasAPageWithAPicture) {
    for (const MethodInfo& method : all_methods()) {
        const std::string page = read_file(kRoot / "docs/methods" / (method.name + ".md"));
        EXPECT_THAT(page, mentions("../images/" + method.name + ".png"));
        EXPECT_THAT(page, mentions("../parameters.md#" + method.name + ")"));
        EXPECT_THAT(page, mentions(method.citation));
        if (!method.citation.empty()) {
            EXPECT_THAT(page, mentions("## Not built"));
        }
    }
}

TEST(Layers, NoFileOfTheWindowNamesAMethod) {
    for (const fs::path& file : files_in(kRoot / "ui")) {
        const std::string text = read_file(file);
        for (const MethodInfo& method : all_methods()) {
            // The namespace std is the language's.
            const std::string folder = method.name == "std"
                                           ? "triangles"
                                           : std::regex_replace(method.name, std::regex("-"), "_");
            const std::regex name("\\b" + method.title + "\\b|\"" + method.name + "[.\"]|\\b" +
                                  folder + "(::|/)");
            EXPECT_FALSE(std::regex_search(text, name)) << file << " names " << method.title;
        }
    }
}

}  // namespace
}  // namespace loopscope::test
