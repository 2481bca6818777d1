#include "tests/support/scratch.h"

#include <cstdlib>

namespace loopscope::test {

Scratch::Scratch() {
    std::string pattern = fs::temp_directory_path() / "loopscope-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
    root_ = fs::canonical(pattern);
    // Layouts look for poses up to two folders above a drive, and must not find a stranger's there.
    path_ = root_ / "outer" / "inner" / "scratch";
    fs::create_directories(path_);
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
}

fs::path Scratch::write(const fs::path& name, std::string_view content) const {
    fs::create_directories((path_ / name).parent_path());
    write_new_file(path_ / name, content);
    return path_ / name;
}

}  // namespace loopscope::test
