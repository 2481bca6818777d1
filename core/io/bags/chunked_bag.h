#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/base/byte_file.h"
#include "core/base/lru_cache.h"
#include "core/io/bags/bag.h"
#include "core/io/bags/compression.h"

namespace loopscope {

/// What ROS 1 bags and MCAP files share: records lie in chunks, each followed by an index of its
/// messages. Going from chunk to chunk needs no summary at the file's end, which a cut takes away.
class ChunkedBag : public BagFile {
protected:
    struct Entry {
        std::int64_t channel = 0;
        std::int64_t time_ns = 0;
        std::uint64_t offset = 0;
    };

    struct Chunk {
        std::uint64_t offset = 0;
        std::uint64_t stored_bytes = 0;
        std::uint64_t raw_bytes = 0;
        Compression compression = Compression::none;
        std::uint32_t crc = 0;  // 0 if there is none
        bool is_cut = false;
        std::vector<Entry> entries;
    };

    explicit ChunkedBag(const std::filesystem::path& path) : file_(path) {}

    /// Reads the record at this offset of the file, and gives the next one's. Throws InputError if
    /// the record is cut off.
    virtual std::uint64_t take_top_record(std::uint64_t offset) = 0;

    /// The same within a chunk. A message is added to `entries`.
    virtual std::uint64_t take_chunk_record(std::size_t chunk, std::uint64_t offset,
                                            std::vector<Entry>& entries) = 0;

    /// Walks the file from its first record, and fills in the channels' messages.
    void build_index(std::uint64_t first_record, Job& job);

    /// Exactly these bytes of a chunk's records. Throws InputError.
    std::string bytes_of(std::size_t chunk, std::uint64_t offset, std::uint64_t count) const;

    /// Throws InputError unless the chunk's records reach this far.
    void require_bytes(std::size_t chunk, std::uint64_t offset, std::uint64_t count) const;

    /// Notes a chunk, as far as the file holds it, and gives the offset after it.
    std::uint64_t add_chunk(Chunk chunk);

    ByteFile file_;
    std::vector<Chunk> chunks_ = {
        {.stored_bytes = file_.size(), .raw_bytes = file_.size()}};  // the first is the file itself
    bool is_complete_ = false;                                       // its writer closed it

private:
    std::shared_ptr<const std::string> unpacked(std::size_t chunk) const;
    std::uint64_t size_of(std::size_t chunk) const;
    void scan_chunk(std::size_t chunk);

    mutable LruCache<std::size_t, std::string> unpacked_{4};
};

}  // namespace loopscope
