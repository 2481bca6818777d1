#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace loopscope::test {

/// One of the project's parsers, for libFuzzer and for the seeded mutations in the tests.
struct FuzzTarget {
    std::string name;
    std::string file_name;

    /// Reads the file and all that it leads to. May throw InputError, and nothing else.
    std::function<void(const std::filesystem::path& file)> read;

    /// Small valid files. They may use the folder to make them.
    std::function<std::vector<std::string>(const std::filesystem::path& folder)> seeds;
};

const std::vector<FuzzTarget>& fuzz_targets();

}  // namespace loopscope::test
