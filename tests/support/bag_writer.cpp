#include "tests/support/bag_writer.h"

#include <bzlib.h>
#include <fmt/format.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>
#include <map>
#include <span>

#include "tests/support/bytes.h"

namespace loopscope::test {
namespace {

using U16 = std::uint16_t;
using U32 = std::uint32_t;
using U64 = std::uint64_t;

constexpr std::size_t kMessagesAChunk = 5;

/// Numbers the topics from 1, as they first come.
class TopicIds {
public:
    /// And whether the topic is new.
    std::pair<U16, bool> operator()(const BagMessage& message) {
        const auto [entry, is_new] = ids_.emplace(message.topic, ids_.size() + 1);
        return {entry->second, is_new};
    }

private:
    std::map<std::string, U16> ids_;
};

std::string ros2_type(std::string type) {
    return type.insert(type.find('/'), "/msg");
}

std::string ros1_record(char operation, const std::vector<std::string>& fields,
                        const std::string& data) {
    std::string header = with_length(std::string("op=") + operation);
    for (const std::string& field : fields) header += with_length(field);
    return with_length(header) + with_length(data);
}

std::string mcap_record(char opcode, const std::string& body) {
    return opcode + bytes_of(U64{body.size()}) + body;
}

std::span<const BagMessage> chunk_from(const std::vector<BagMessage>& messages, std::size_t first) {
    return std::span(messages).subspan(first, std::min(kMessagesAChunk, messages.size() - first));
}

}  // namespace

std::string compress(std::string raw, const std::string& compression) {
    std::string packed(2 * raw.size() + 1000, '\0');
    std::size_t size = 0;
    if (compression == "lz4")
        size = LZ4F_compressFrame(packed.data(), packed.size(), raw.data(), raw.size(), nullptr);
    if (compression == "zstd")
        size = ZSTD_compress(packed.data(), packed.size(), raw.data(), raw.size(), 1);
    if (compression == "bz2") {
        auto room = static_cast<unsigned>(packed.size());
        BZ2_bzBuffToBuffCompress(packed.data(), &room, raw.data(),
                                 static_cast<unsigned>(raw.size()), 1, 0, 0);
        size = room;
    }
    if (compression == "gzip") {
        z_stream stream{.next_in = reinterpret_cast<Bytef*>(raw.data()),
                        .avail_in = static_cast<unsigned>(raw.size()),
                        .next_out = reinterpret_cast<Bytef*>(packed.data()),
                        .avail_out = static_cast<unsigned>(packed.size())};
        deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
        deflate(&stream, Z_FINISH);
        size = stream.total_out;
        deflateEnd(&stream);
    }
    return size == 0 ? raw : packed.substr(0, size);
}

std::string ros1_bag(const std::vector<BagMessage>& messages, const std::string& compression,
                     std::size_t declared_entry_bytes) {
    TopicIds ids;
    std::string body;
    std::string connections;
    for (std::size_t first = 0; first < messages.size(); first += kMessagesAChunk) {
        std::string chunk;
        std::map<std::string, std::string> index;
        for (const BagMessage& message : chunk_from(messages, first)) {
            const auto [id, is_new] = ids(message);
            const std::string connection = "conn=" + bytes_of(U32{id});
            const std::string declaration =
                is_new ? ros1_record(7, {connection, "topic=" + message.topic},
                                     with_length("md5sum=*") + with_length("type=" + message.type))
                       : "";
            connections += declaration;
            chunk += declaration;
            const std::string time = bytes_of(static_cast<U32>(message.time_ns / 1'000'000'000),
                                              static_cast<U32>(message.time_ns % 1'000'000'000));
            index[connection] += time + bytes_of(static_cast<U32>(chunk.size()));
            chunk += ros1_record(2, {connection, "time=" + time}, message.data);
        }
        body += ros1_record(
            5, {"compression=" + compression, "size=" + bytes_of(static_cast<U32>(chunk.size()))},
            compress(chunk, compression));
        for (const auto& [connection, entries] : index) {
            const auto count = static_cast<U32>(entries.size() / 12);
            body += ros1_record(4, {"ver=" + bytes_of(1U), connection, "count=" + bytes_of(count)},
                                entries);
            body.replace(body.size() - entries.size() - 4, 4,
                         bytes_of(static_cast<U32>(count * declared_entry_bytes)));
        }
    }
    const auto start = [](U64 summary_at) {
        return "#ROSBAG V2.0\n" + ros1_record(3, {"index_pos=" + bytes_of(summary_at)}, "  ");
    };
    return start(start(0).size() + body.size()) + body + connections;
}

std::string mcap(const std::vector<BagMessage>& messages, const std::string& compression,
                 const std::string& later_fields) {
    const std::string magic = "\x89MCAP0\r\n";
    TopicIds ids;
    std::string body = magic + mcap_record(1, with_length("ros2") + with_length(""));
    for (std::size_t first = 0; first < messages.size(); first += kMessagesAChunk) {
        std::string chunk;
        std::map<U16, std::string> index;
        for (const BagMessage& message : chunk_from(messages, first)) {
            const auto [id, is_new] = ids(message);
            if (is_new)
                chunk += mcap_record(3, bytes_of(id) + with_length(ros2_type(message.type)) +
                                            with_length("ros2msg") + with_length(""));
            if (is_new)
                chunk += mcap_record(4, bytes_of(id, id) + with_length(message.topic) +
                                            with_length("cdr") + with_length(""));
            index[id] += bytes_of(message.time_ns, U64{chunk.size()});
            chunk +=
                mcap_record(5, bytes_of(id, 0U, message.time_ns, message.time_ns) +
                                   compress(message.data, compression == "message" ? "zstd" : ""));
        }
        if (compression == "unchunked" || compression == "message") {
            body += chunk;
            continue;
        }
        const std::string packed = compress(chunk, compression);
        const auto crc = static_cast<U32>(
            crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()));
        body += mcap_record(6, bytes_of(U64{0}, U64{0}, U64{chunk.size()}, crc) +
                                   with_length(compression) + bytes_of(U64{packed.size()}) +
                                   packed + later_fields);
        for (const auto& [id, entries] : index)
            body += mcap_record(7, bytes_of(id) + with_length(entries) + later_fields);
    }
    return body + mcap_record(15, bytes_of(0U)) + mcap_record(2, std::string(20, '\0')) + magic;
}

void write_sqlite_bag(const std::filesystem::path& file, const std::vector<BagMessage>& messages,
                      bool compressed) {
    std::filesystem::create_directories(file.parent_path());
    sqlite3* database = nullptr;
    sqlite3_open(file.c_str(), &database);
    const auto run = [&](const std::string& command) {
        sqlite3_exec(database, command.c_str(), nullptr, nullptr, nullptr);
    };
    run("PRAGMA page_size = 512; PRAGMA synchronous = OFF; BEGIN;"
        "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format "
        "TEXT, offered_qos_profiles TEXT);"
        "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data "
        "BLOB);"
        "CREATE INDEX timestamp_idx ON messages (timestamp ASC)");
    sqlite3_stmt* insert = nullptr;
    sqlite3_prepare_v2(database, "INSERT INTO messages VALUES (NULL, ?, ?, ?)", -1, &insert,
                       nullptr);
    TopicIds ids;
    for (const BagMessage& message : messages) {
        const auto [id, is_new] = ids(message);
        if (is_new)
            run(fmt::format("INSERT INTO topics VALUES ({}, '{}', '{}', 'cdr', '')", id,
                            message.topic, ros2_type(message.type)));
        const std::string data = compress(message.data, compressed ? "zstd" : "");
        sqlite3_bind_int(insert, 1, id);
        sqlite3_bind_int64(insert, 2, message.time_ns);
        sqlite3_bind_blob64(insert, 3, data.data(), data.size(), nullptr);
        sqlite3_step(insert);
        sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
    run("COMMIT");
    sqlite3_close(database);
}

}  // namespace loopscope::test
