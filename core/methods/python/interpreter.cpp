#include "core/methods/python/interpreter.h"

#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>

#include "core/base/child_process.h"
#include "core/methods/python/parameters.h"
#include "core/methods/python/sources.h"

namespace loopscope::python {
namespace {

constexpr int kPollMs = 20;
constexpr std::chrono::milliseconds kTimeToStop{120};
constexpr std::size_t kLargestReplyBytes = std::size_t{1} << 30;

// The working folder leaves the path first, since a numpy.py that lay there would be run.
constexpr const char* kBootstrap =
    "import sys; sys.path = [p for p in sys.path if p]; exec(sys.argv.pop())";

bool is_worth_retrying(ssize_t count) {
    return count < 0 && (errno == EAGAIN || errno == EINTR);
}

}  // namespace

MethodError error_in(const std::filesystem::path& file, std::size_t line,
                     const std::string& problem) {
    return MethodError{
        (line > 0 ? InputError(file, line, problem) : InputError(file, problem)).what()};
}

Interpreter::Interpreter(std::string program, std::filesystem::path file)
    : program_(std::move(program)), file_(std::move(file)) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw std::system_error(errno, std::generic_category());
    socket_ = ends[0];
    traceback_ = memfd_create("traceback", MFD_CLOEXEC);
    try {
        // There is a process for each core, so each computes on one thread.
        id_ = start_child(
            {program_, "-B", "-u", "-c", kBootstrap, std::to_string(ends[1]),
             std::to_string(traceback_), std::string(kWorkerSource)},
            {"OMP_NUM_THREADS=1"},
            {{ends[1], ends[1]}, {traceback_, traceback_}, {STDERR_FILENO, STDOUT_FILENO}},
            ChildGroup::own);
    } catch (const InputError& error) {
        for (const int descriptor : {ends[0], ends[1], traceback_}) close(descriptor);
        throw MethodError(
            fmt::format("{} Set {} to a Python that has NumPy.", error.what(), kInterpreter.name));
    }
    close(ends[1]);
}

Interpreter::~Interpreter() {
    end();
    close(socket_);
    close(traceback_);
}

/// Ends the process and those that it started, and returns its exit code or minus its signal.
int Interpreter::end() {
    if (id_ == 0) return 0;
    kill(-id_, SIGKILL);
    return wait_for_child(std::exchange(id_, 0));
}

std::size_t Interpreter::last_line() const {
    std::string text(1 << 14, '\0');
    text.resize(std::max<ssize_t>(pread(traceback_, text.data(), text.size(), 0), 0));
    const std::string mark = fmt::format("/{}\", line ", file_.filename().string());
    const std::size_t at = text.find(mark);
    return at == std::string::npos ? 0 : std::strtoul(&text[at + mark.size()], nullptr, 10);
}

void Interpreter::report_death() {
    const int code = end();
    if (is_interrupted_) throw Cancelled();
    const std::string how = code < 0 ? fmt::format("crashed ({})", strsignal(-code))
                                     : fmt::format("ended with exit code {}", code);
    const std::size_t line = last_line();
    throw error_in(
        file_, line,
        has_answered_ || line > 0
            ? fmt::format("Python {}.{}", how,
                          code == -SIGKILL ? " It may have run out of memory." : "")
            : fmt::format("{} {} while loading it. Check that {} names Python 3.8 or later.",
                          program_, how, kInterpreter.name));
}

void Interpreter::report_hang() {
    // This signal makes Python write its traceback.
    kill(id_, SIGABRT);
    pollfd closing{socket_, POLLRDHUP, 0};
    poll(&closing, 1, 1000);
    end();
    throw error_in(file_, last_line(),
                   fmt::format("it gave no answer for {:g} s, and was stopped. If it is only slow, "
                               "raise {}.",
                               timeout_s_, kTimeout.name));
}

void Interpreter::renew_deadline() {
    if (!is_interrupted_)
        deadline_ = Clock::now() + std::chrono::milliseconds(std::lround(1000 * timeout_s_));
}

void Interpreter::wait_until(short event) {
    for (pollfd waiting{socket_, event, 0}; poll(&waiting, 1, kPollMs) <= 0;) {
        if (!is_interrupted_ && Job::is_cancelled_on_this_thread()) {
            if (!has_answered_) throw Cancelled();
            kill(id_, SIGINT);
            is_interrupted_ = true;
            deadline_ = Clock::now() + kTimeToStop;
        }
        if (Clock::now() < deadline_) continue;
        if (is_interrupted_) throw Cancelled();
        report_hang();
    }
}

void Interpreter::send(std::span<const char> bytes) {
    while (!bytes.empty()) {
        const ssize_t count =
            ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        if (is_worth_retrying(count)) {
            wait_until(POLLOUT);
        } else {
            if (count <= 0) report_death();
            bytes = bytes.subspan(count);
        }
    }
}

void Interpreter::receive(std::span<char> bytes) {
    while (!bytes.empty()) {
        const ssize_t count = recv(socket_, bytes.data(), bytes.size(), MSG_DONTWAIT);
        if (is_worth_retrying(count)) {
            wait_until(POLLIN);
        } else {
            if (count <= 0) report_death();
            bytes = bytes.subspan(count);
        }
    }
}

Reply Interpreter::call(nlohmann::json header, std::span<const ArrayView> arrays,
                        double timeout_s) {
    is_ready_ = is_interrupted_ = false;
    timeout_s_ = timeout_s;
    renew_deadline();
    std::size_t bytes = 0;
    for (const ArrayView& array : arrays) {
        header["arrays"].push_back(nlohmann::json::array({array.type, array.shape}));
        bytes += array.bytes.size();
    }
    header["bytes"] = bytes;
    std::string text = header.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    auto length = static_cast<std::uint32_t>(text.size());
    const std::span length_bytes(reinterpret_cast<char*>(&length), sizeof length);
    send(text.insert(0, length_bytes.data(), length_bytes.size()));
    for (const ArrayView& array : arrays) send(array.bytes);

    for (length = 0; length == 0; renew_deadline()) receive(length_bytes);
    text.resize(length);
    receive(text);
    Reply reply{nlohmann::json::parse(text)};
    for (const nlohmann::json& listed : reply.header.at("arrays")) {
        if (listed[2] > kLargestReplyBytes)
            throw error_in(file_, 0, "it returned an array of over 1 GiB.");
        receive(
            reply.arrays
                .emplace_back(listed[0], listed[1], std::vector<char>(listed[2].get<std::size_t>()))
                .bytes);
    }
    is_ready_ = has_answered_ = true;
    if (is_interrupted_) throw Cancelled();
    return reply;
}

}  // namespace loopscope::python
