#include "tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "tests/support/scratch.h"

namespace loopscope::test {

Finished run_program(const std::vector<std::string>& command) {
    const Scratch scratch;
    const fs::path out = scratch / "out";
    const fs::path err = scratch / "err";
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT,
                                     0600);

    std::vector<std::string> words = command;
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    pid_t child = 0;
    const int failure =
        posix_spawnp(&child, words[0].c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) throw std::runtime_error("cannot start " + command[0]);
    int status = 0;
    waitpid(child, &status, 0);

    const auto content = [](const fs::path& file) {
        return fs::is_empty(file) ? "" : read_file(file);
    };
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), content(out),
            content(err)};
}

}  // namespace loopscope::test
