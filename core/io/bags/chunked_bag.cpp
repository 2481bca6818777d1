#include "core/io/bags/chunked_bag.h"

#include <fmt/format.h>
#include <zlib.h>
#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace loopscope {

std::uint64_t ChunkedBag::add_chunk(Chunk chunk) {
    const std::uint64_t left = file_.size() - std::min(chunk.offset, file_.size());
    // Recorders write a chunk's size only when they close it.
    chunk.is_cut = chunk.stored_bytes > left || (chunk.stored_bytes == 0 && !is_complete_);
    if (chunk.is_cut) chunk.stored_bytes = left;
    chunks_.push_back(chunk);
    return chunk.offset + chunk.stored_bytes;
}

std::shared_ptr<const std::string> ChunkedBag::unpacked(std::size_t number) const {
    return unpacked_.find_or_make(number, [&] {
        const Chunk& chunk = chunks_[number];
        const auto error = [&](const std::string& problem) {
            return InputError(file_.path(),
                              fmt::format("the chunk at byte {} {}. Copy the file again.",
                                          with_commas(chunk.offset), problem));
        };
        if (chunk.raw_bytes > kLargestBlock) throw error("claims over 1 GiB, which is the limit");
        const std::size_t most =
            chunk.is_cut && chunk.raw_bytes == 0 ? kLargestBlock : chunk.raw_bytes;
        Unpacked records =
            decompress(file_.read(chunk.offset, chunk.stored_bytes), chunk.compression, most);
        if (chunk.is_cut) return std::move(records.bytes);
        if (!records.is_whole || records.bytes.size() != chunk.raw_bytes)
            throw error("cannot be decompressed");
        if (chunk.crc != 0 &&
            chunk.crc != crc32_z(0, reinterpret_cast<const Bytef*>(records.bytes.data()),
                                 records.bytes.size()))
            throw error("fails its checksum");
        return std::move(records.bytes);
    });
}

std::uint64_t ChunkedBag::size_of(std::size_t number) const {
    const Chunk& chunk = chunks_[number];
    return chunk.compression == Compression::none ? chunk.stored_bytes : unpacked(number)->size();
}

void ChunkedBag::require_bytes(std::size_t chunk, std::uint64_t offset, std::uint64_t count) const {
    if (const std::uint64_t size = size_of(chunk); offset <= size && count <= size - offset) return;
    throw InputError(
        file_.path(),
        fmt::format("a record runs past the end of the chunk at byte {}. Copy the file again.",
                    with_commas(chunks_[chunk].offset)));
}

std::string ChunkedBag::bytes_of(std::size_t number, std::uint64_t offset,
                                 std::uint64_t count) const {
    require_bytes(number, offset, count);
    const Chunk& chunk = chunks_[number];
    return chunk.compression == Compression::none ? file_.read(chunk.offset + offset, count)
                                                  : unpacked(number)->substr(offset, count);
}

void ChunkedBag::scan_chunk(std::size_t number) {
    Chunk& chunk = chunks_[number];
    chunk.entries.clear();
    try {
        for (std::uint64_t offset = 0, end = size_of(number); offset < end;)
            offset = take_chunk_record(number, offset, chunk.entries);
    } catch (const InputError& error) {
        if (!chunk.is_cut && warnings.empty())
            warnings.push_back(
                fmt::format("{} Its messages are left out from there on.", error.what()));
    }
}

void ChunkedBag::build_index(std::uint64_t first_record, Job& job) {
    constexpr int kMebibyteBits = 20;
    try {
        for (std::uint64_t offset = first_record; offset < file_.size();
             offset = take_top_record(offset)) {
            job.throw_if_cancelled();
            job.report({"Indexing the bag, in MiB", offset >> kMebibyteBits,
                        file_.size() >> kMebibyteBits});
        }
    } catch (const UnknownCompression&) {
        throw;
    } catch (const InputError&) {
        is_complete_ = false;
    }
    is_complete_ = is_complete_ && !chunks_.back().is_cut;
    for (std::size_t number = 1; number < chunks_.size(); ++number) {
        job.throw_if_cancelled();
        job.report({"Indexing the bag's chunks", number, chunks_.size()});
        const std::vector<Entry>& entries = chunks_[number].entries;
        const bool may_lack_entries =
            entries.empty() || (!is_complete_ && number + 1 == chunks_.size());
        // A channel is declared in the chunk that first uses it.
        if (may_lack_entries || !std::ranges::all_of(entries, [&](const Entry& entry) {
                return channels.contains(entry.channel);
            }))
            scan_chunk(number);
    }
    for (std::uint32_t number = 0; number < chunks_.size(); ++number) {
        for (const Entry& entry : std::exchange(chunks_[number].entries, {})) {
            if (const auto channel = channels.find(entry.channel); channel != channels.end())
                channel->second.messages.push_back({entry.time_ns, entry.offset, number});
        }
    }
    if (!is_complete_) warnings.push_back(cut_short_warning(file_.path()));
}

}  // namespace loopscope
