#include "core/base/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>
#include <utility>

#include "core/base/error.h"

namespace loopscope {
namespace {

constexpr int kPollMs = 50;

class Child {
public:
    Child(std::vector<std::string> command, std::vector<std::string> default_variables) {
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0)
            throw std::system_error(errno, std::generic_category());
        output_ = ends[0];
        try {
            id_ = start_child(std::move(command), std::move(default_variables),
                              {{ends[1], STDOUT_FILENO}, {ends[1], STDERR_FILENO}},
                              ChildGroup::shared);
        } catch (const InputError&) {
            for (const int end : ends) close(end);
            throw;
        }
        close(ends[1]);
    }

    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

    ~Child() {
        close(output_);
        if (id_ == 0) return;
        ask_to_end();
        wait();
    }

    void ask_to_end() const { kill(id_, SIGTERM); }

    /// Appends what has come, after a short wait. False once the child has closed its output.
    bool read_into(std::string& text) const {
        pollfd waiting{output_, POLLIN, 0};
        if (poll(&waiting, 1, kPollMs) <= 0) return true;
        std::array<char, 4096> buffer{};
        const ssize_t count = read(output_, buffer.data(), buffer.size());
        if (count > 0) text.append(buffer.data(), count);
        return count > 0 || (count < 0 && errno == EINTR);
    }

    int wait() { return wait_for_child(std::exchange(id_, 0)); }

private:
    pid_t id_ = 0;
    int output_ = -1;
};

}  // namespace

pid_t start_child(std::vector<std::string> command, std::vector<std::string> default_variables,
                  const std::vector<std::pair<int, int>>& descriptors, ChildGroup group) {
    std::vector<char*> arguments(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
    std::vector<char*> variables;
    for (char** variable = environ; *variable != nullptr; ++variable)
        variables.push_back(*variable);
    for (std::string& variable : default_variables) {
        if (std::getenv(variable.substr(0, variable.find('=')).c_str()) == nullptr)
            variables.push_back(variable.data());
    }
    variables.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const auto& [own, number] : descriptors)
        posix_spawn_file_actions_adddup2(&actions, own, number);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    if (group == ChildGroup::own) {
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    }
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, &attributes, arguments.data(),
                                   variables.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error == 0) return child;
    throw InputError(command[0],
                     "cannot be started: " + std::generic_category().message(error) + ".");
}

int wait_for_child(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

int run_child(const std::vector<std::string>& command,
              const std::vector<std::string>& default_variables, const Job& job,
              const std::function<void(const std::string&)>& on_line) {
    Child child(command, default_variables);
    std::string text;
    bool was_asked = false;
    while (child.read_into(text)) {
        if (job.cancelled() && !std::exchange(was_asked, true)) child.ask_to_end();
        for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n')) {
            on_line(text.substr(0, end));
            text.erase(0, end + 1);
        }
    }
    if (!text.empty()) on_line(text);
    return child.wait();
}

}  // namespace loopscope
