#include <fmt/format.h>
#include <sqlite3.h>
#include <mutex>
#include <utility>

#include "core/base/byte_file.h"
#include "core/base/byte_reader.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/io/bags/bag.h"

namespace loopscope {
namespace {

using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

/// For an immutable database, SQLite makes no lock or journal file beside the user's data.
std::string read_only_uri(const fs::path& file) {
    std::string uri = "file:";
    for (const unsigned char letter : fs::absolute(file).string())
        uri += letter == '/' ? "/" : fmt::format("%{:02X}", letter);
    return uri + "?immutable=1";
}

std::string text_of(const Statement& row, int column) {
    const unsigned char* text = sqlite3_column_text(row.get(), column);
    return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

class SqliteBag : public BagFile {
public:
    SqliteBag(fs::path path, Job& job) : path_(std::move(path)) {
        sqlite3* opened = nullptr;
        const int state = sqlite3_open_v2(read_only_uri(path_).c_str(), &opened,
                                          SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
        database_.reset(opened);
        if (state != SQLITE_OK) throw failure();
        sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0,
                          nullptr);  // a view could run for ever
        sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, kLargestBlock);
        // Without this, SQLite refuses a file that is shorter than its header says.
        sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
        read_topics();
        if (!read_index(job) || !is_whole()) warnings.push_back(cut_short_warning(path_));
        std::error_code error;
        if (const auto bytes = fs::file_size(path_.string() + "-wal", error); !error && bytes > 0)
            warnings.push_back(path_.string() +
                               ": its newest messages are in the -wal file beside it, which is not "
                               "read. To merge them, run PRAGMA wal_checkpoint on it in sqlite3.");
    }

    std::string read(const MessagePlace& place, std::size_t most) const override {
        return read_row(static_cast<std::int64_t>(place.offset), most);
    }

private:
    InputError failure() const {
        return {path_, fmt::format("cannot be read as a ROS 2 bag ({}). Copy it again.",
                                   sqlite3_errmsg(database_.get()))};
    }

    Statement prepare(const char* query) const {
        sqlite3_stmt* statement = nullptr;
        if (sqlite3_prepare_v2(database_.get(), query, -1, &statement, nullptr) != SQLITE_OK)
            throw failure();
        return {statement, sqlite3_finalize};
    }

    void read_topics() {
        const Statement row = prepare("SELECT id, name, type, serialization_format FROM topics");
        while (sqlite3_step(row.get()) == SQLITE_ROW)
            channels.try_emplace(sqlite3_column_int64(row.get(), 0), text_of(row, 1),
                                 text_of(row, 2),
                                 text_of(row, 3) == "cdr" ? Encoding::cdr : Encoding::other);
    }

    /// False if the table breaks off.
    bool read_index(Job& job) {
        const Statement row =
            prepare("SELECT rowid, topic_id, timestamp FROM messages NOT INDEXED");
        std::int64_t last_id = -1;
        int state = 0;
        while ((state = sqlite3_step(row.get())) == SQLITE_ROW) {
            job.throw_if_cancelled();
            const std::int64_t id = sqlite3_column_int64(row.get(), 0);
            if (id <= std::exchange(last_id, id)) return false;  // damaged pages can form a ring
            const auto channel = channels.find(sqlite3_column_int64(row.get(), 1));
            if (channel != channels.end())
                channel->second.messages.push_back(
                    {bounded_stamp(sqlite3_column_int64(row.get(), 2)),
                     static_cast<std::uint64_t>(id)});
        }
        return state == SQLITE_DONE;
    }

    /// The header has the size of a page at byte 16, and the number of pages at 28.
    bool is_whole() const {
        const ByteFile file(path_);
        const std::string header = file.read(0, 32);
        ByteReader reader(header, path_);
        reader.take(16);
        const std::uint64_t page_bytes = reader.number<std::uint16_t>(true);
        reader.take(10);
        return (page_bytes == 1 ? 65'536 : page_bytes) * reader.number<std::uint32_t>(true) <=
               file.size();
    }

    std::string read_row(std::int64_t id, std::size_t most) const {
        const std::lock_guard lock(mutex_);
        sqlite3_blob* blob = nullptr;
        if (sqlite3_blob_open(database_.get(), "main", "messages", "data", id, 0, &blob) !=
            SQLITE_OK)
            throw failure();
        const std::unique_ptr<sqlite3_blob, decltype(&sqlite3_blob_close)> closer(
            blob, sqlite3_blob_close);
        std::string bytes(std::min<std::size_t>({most, kLargestBlock,
                                                 static_cast<std::size_t>(sqlite3_blob_bytes(blob)),
                                                 file_bytes_}),
                          '\0');
        if (sqlite3_blob_read(blob, bytes.data(), static_cast<int>(bytes.size()), 0) != SQLITE_OK)
            throw failure();
        return bytes;
    }

    fs::path path_;
    std::size_t file_bytes_ = fs::file_size(path_);
    std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
    mutable std::mutex mutex_;
};

}  // namespace

std::unique_ptr<BagFile> open_sqlite_bag(const fs::path& file, Job& job) {
    return std::make_unique<SqliteBag>(file, job);
}

}  // namespace loopscope
