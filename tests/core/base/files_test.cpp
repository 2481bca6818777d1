#include "core/base/files.h"

#include <sys/resource.h>

#include <csignal>

#include "core/base/text.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace std::string_literals;

std::ptrdiff_t entries_in(const fs::path& folder) {
    return std::distance(fs::directory_iterator(folder), {});
}

TEST(Files, MissingAndEmptyFilesAreNamed) {
    const Scratch scratch;
    EXPECT_THAT(error_of([&] { read_file(scratch / "gone"); }), mentions("gone", "no such file"));
    EXPECT_THAT(error_of([&] { read_file(scratch.write("void", "")); }), mentions("void", "empty"));
    EXPECT_THAT(error_of([&] { read_file(scratch.path()); }), mentions("not a plain file"));
}

TEST(Files, AFailedWriteLeavesTheEarlierContentAndNoLitter) {
    const Scratch scratch;
    const fs::path file = scratch.write("kept", "earlier");
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit full_disk{100, usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full_disk);
    const std::string error = error_of([&] { write_atomically(file, std::string(1000, 'x')); });
    setrlimit(RLIMIT_FSIZE, &usual);

    EXPECT_THAT(error, mentions("kept", "cannot be written"));
    EXPECT_EQ(read_file(file), "earlier");
    EXPECT_EQ(entries_in(scratch.path()), 1);
}

TEST(Files, AKillInTheMiddleOfASaveLeavesTheEarlierContent) {
    const Scratch scratch;
    const fs::path file = scratch.write("kept", "earlier");
    const auto save_until_killed = [&] {
        const rlimit half_way{500, 500};
        std::signal(SIGXFSZ, [](int) { std::raise(SIGKILL); });
        setrlimit(RLIMIT_FSIZE, &half_way);
        write_atomically(file, std::string(1000, 'x'));
    };
    EXPECT_EXIT(save_until_killed(), testing::KilledBySignal(SIGKILL), "");
    EXPECT_EQ(read_file(file), "earlier");
}

TEST(Files, WritingThroughALinkKeepsTheLink) {
    const Scratch scratch;
    fs::create_symlink(scratch.write("target", "old"), scratch / "link");
    write_atomically(scratch / "link", "new");
    EXPECT_TRUE(fs::is_symlink(scratch / "link"));
    EXPECT_EQ(read_file(scratch / "target"), "new");
}

TEST(Files, AFolderAppearsWholeOrNotAtAll) {
    const Scratch scratch;
    const auto give_up = [](const fs::path& folder) {
        write_new_file(folder / "half", "x");
        throw Cancelled();
    };
    EXPECT_THROW(create_folder_atomically(scratch / "new", give_up), Cancelled);
    EXPECT_EQ(entries_in(scratch.path()), 0);

    scratch.write("data/scan", "precious");
    EXPECT_THAT(error_of([&] { create_folder_atomically(scratch / "data", give_up); }),
                mentions("not empty"));
    EXPECT_EQ(read_file(scratch / "data/scan"), "precious");
}

TEST(Text, EveryEncodingAndLineEndReadsAlike) {
    const Scratch scratch;
    for (const std::string& bytes : {"a\xC3\xA9\nb"s,
                                     "\xEF\xBB\xBF"
                                     "a\xC3\xA9\r\nb"s,
                                     "a\xC3\xA9\rb"s,
                                     "\xFF\xFE"
                                     "a\0\xE9\0\r\0\n\0b\0"s,
                                     "\xFE\xFF\0a\0\xE9\0\n\0b"s}) {
        EXPECT_EQ(read_text(scratch.write("text", bytes)), "aé\nb");
    }
}

TEST(Text, StaysTextInACsvCell) {
    EXPECT_EQ(csv_text("RING"), "RING");
    EXPECT_EQ(csv_text("=1+1"), "'=1+1");
    EXPECT_EQ(csv_text("a, \"b\""), "\"a, \"\"b\"\"\"");
}

TEST(Text, NumbersForPeople) {
    EXPECT_EQ(counted(1, "scan"), "1 scan");
    EXPECT_EQ(counted(1'002'003, "scan"), "1,002,003 scans");
    EXPECT_EQ(fixed(-0.04, 1), "0.0");
    EXPECT_EQ(fixed(-0.06, 1), "-0.1");
}

}  // namespace
}  // namespace loopscope::test
