#pragma once

#include <string>
#include <vector>

namespace loopscope::test {

struct Finished {
    int exit_code = 0;  // negative for a signal
    std::string out;
    std::string err;
};

/// Runs a program with these arguments, without a shell.
Finished run_program(const std::vector<std::string>& command);

/// The path of one of the project's programs.
inline std::string built(const std::string& name) {
    return LOOPSCOPE_BINARY_DIR "/bin/" + name;
}

}  // namespace loopscope::test
