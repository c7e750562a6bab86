#include "core/study/volumes/volume_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/scan/mending.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/storage/remarks_json.hpp"

namespace ipmscope {
namespace {

/// What makes two slices' remarks the same but for their figures.
std::string topicOf(const Notice& notice) {
    // These are the same in every slice, or have no kind to go by.
    const bool isPlain = notice.kind == Notice::Kind::Reading || notice.kind == Notice::Kind::Other;
    return isPlain ? notice.sentence : wordOf(notice.kind);
}

std::string topicOf(const Doubt& doubt) {
    std::string topic = wordOf(doubt.kind);
    for (const auto& [option, value] : doubt.remedy) topic += " " + option;
    return topic;
}

Notice placed(const std::string& where, Notice notice) {
    notice.sentence.insert(0, where);
    return notice;
}

Doubt placed(const std::string& where, const Doubt& doubt) {
    return {doubt.kind, where + doubt.evidence, doubt.remedy};
}

/// Says each topic once, with the slices that raised it.
template <class Remark>
class Chorus {
public:
    explicit Chorus(const std::vector<Remark>& ofVolume) : said_(ofVolume) {
        for (const Remark& remark : ofVolume) known_.insert(topicOf(remark));
    }

    void add(std::size_t slice, const std::vector<Remark>& remarks) {
        for (const Remark& remark : remarks) {
            if (const std::string topic = topicOf(remark); !known_.contains(topic))
                topics_.try_emplace(topic, Topic{remark, {}}).first->second.slices.insert(slice);
        }
    }

    std::vector<Remark> said() const {
        std::vector<Remark> all = said_;
        for (const auto& [key, topic] : topics_) {
            constexpr std::size_t longestList = 60;
            std::string others = viewsText(topic.slices, ", ");
            if (others.size() > longestList)
                others = others.substr(0, others.rfind(',', longestList)) + " and more";
            all.push_back(placed(
                topic.slices.size() > 1 ? "Slices " + others + ", as in the first: " : "Slice " + others + ": ",
                topic.first));
        }
        return all;
    }

private:
    struct Topic {
        Remark first;
        std::set<std::size_t> slices;
    };

    std::vector<Remark> said_;
    std::set<std::string> known_;
    std::map<std::string, Topic> topics_;
};

Verdict verdictOn(const Volume& volume) {
    const std::size_t count = volume.range.count();
    if (!volume.isFinished())
        return {Status::Cancelled, fmt::format("{} of {} slices are finished{}{}.", volume.results.size(), count,
                                               volume.failure.empty() ? "" : "; ", volume.failure)};
    std::set<std::size_t> others;
    for (const auto& [slice, result] : volume.results) {
        if (result.summary.verdict.status != Status::Optimal) others.insert(slice);
    }
    if (others.empty()) return {Status::Optimal, fmt::format("Every slice is optimal ({} of them).", count)};
    const Verdict& first = volume.results.at(*others.begin()).summary.verdict;
    return {first.status,
            fmt::format("{} of {} slices ended otherwise than optimal: {}. Slice {}: {}", others.size(), count,
                        viewsText(others, ", "), *others.begin(), first.message)};
}

Json workAsJson(const Summary& summary, std::optional<double> misfit) {
    return {{"status", statusName(summary.verdict.status)},
            {"message", summary.verdict.message},
            {"objective", misfit ? Json(summary.last.objective) : Json()},
            {"outer_iterations", summary.last.outer},
            {"inner_iterations", summary.last.innerIterations},
            {"operator_products", summary.last.operatorProducts},
            {"seconds", summary.last.seconds},
            {"misfit", misfit ? Json(*misfit) : Json()}};
}

}  // namespace

VolumeReport::VolumeReport(const Volume& volume) : verdict(verdictOn(volume)) {
    Chorus noticed(volume.description.notices);
    Chorus doubted(volume.description.doubts);
    double dataNorm = 0;
    for (const auto& [slice, result] : volume.results) {
        const OuterRecord& last = result.summary.last;
        totals.objective += last.objective;
        totals.outer += last.outer;
        totals.innerIterations += last.innerIterations;
        totals.operatorProducts += last.operatorProducts;
        totals.seconds += last.seconds;
        if (result.misfit) misfit = std::hypot(misfit.value_or(0), *result.misfit * result.dataNorm);
        dataNorm = std::hypot(dataNorm, result.dataNorm);
        noticed.add(slice, result.notices);
        doubted.add(slice, result.doubts);
    }
    if (misfit && dataNorm > 0) *misfit /= dataNorm;
    notices = sentencesOf(noticed.said());
    doubts = doubted.said();
    std::set<std::size_t> absent;
    for (std::size_t slice = volume.range.first; slice < volume.range.end; ++slice) {
        if (!volume.results.contains(slice)) absent.insert(slice);
    }
    missing = viewsText(absent);
}

std::string summaryJson(const Volume& volume) {
    const VolumeReport report(volume);
    Json json = workAsJson({report.verdict, report.totals}, report.misfit);
    json["problem"] = volume.description.title;
    json["notices"] = report.notices;
    json["remedies"] = jsonOfRemedies(volume.description.remedies);
    json["doubts"] = sentencesOf(report.doubts);
    json["shape"] = volume.layout.shape();
    json["slices"] = Json::array();
    for (const auto& [slice, result] : volume.results) {
        Json& entry = json["slices"].emplace_back(Json{{"slice", slice}});
        entry.update(workAsJson(result.summary, result.misfit));
        entry["doubts"] = sentencesOf(result.doubts);
    }
    json["settings"] = jsonOf(volume.inForce);
    json["settings"]["slices"] = volume.range.text();
    return jsonText(json);
}

}  // namespace ipmscope
