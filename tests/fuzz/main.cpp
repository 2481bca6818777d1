// libFuzzer's entry points. FUZZ_TARGET names the parser and FUZZ_FOLDER a folder to work in, whose
// TARGET/corpus gets the seeds. Without a target, the names are listed.

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "core/base/error.h"
#include "core/base/files.h"
#include "tests/fuzz/targets.h"

namespace {

using namespace loopscope;

const test::FuzzTarget* target = nullptr;
fs::path input_file;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const char* name = std::getenv("FUZZ_TARGET");
    const char* work = std::getenv("FUZZ_FOLDER");
    const auto& targets = test::fuzz_targets();
    const auto found =
        std::ranges::find(targets, name == nullptr ? "" : name, &test::FuzzTarget::name);
    if (found == targets.end() || work == nullptr) {
        for (const test::FuzzTarget& one : targets) fmt::print("{}\n", one.name);
        std::exit(name == nullptr ? 0 : 2);
    }
    target = &*found;
    const fs::path folder = fs::path(work) / target->name;
    input_file = folder / "input" / target->file_name;
    fs::remove_all(folder / "input");
    fs::create_directories(input_file.parent_path());
    fs::create_directories(folder / "corpus");
    fs::create_directories(folder / "input/.seeds");
    int number = 0;
    for (const std::string& seed : target->seeds(folder / "input/.seeds"))
        write_new_file(folder / "corpus" / fmt::format("seed-{}", number++), seed);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fs::remove(input_file);  // some file systems flush a file that is truncated and written again
    write_new_file(input_file, {reinterpret_cast<const char*>(data), size});
    try {
        target->read(input_file);
    } catch (const InputError&) {
        return 0;  // a refusal is a right answer
    }
    return 0;
}
