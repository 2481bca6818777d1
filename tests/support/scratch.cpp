#include "tests/support/scratch.h"

#include <cstdlib>

namespace loopscope::test {

Scratch::Scratch() {
    std::string pattern = fs::temp_directory_path() / "loopscope-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
    path_ = fs::canonical(pattern);
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

fs::path Scratch::write(const fs::path& name, std::string_view content) const {
    fs::create_directories((path_ / name).parent_path());
    write_new_file(path_ / name, content);
    return path_ / name;
}

}  // namespace loopscope::test
