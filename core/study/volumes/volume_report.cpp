#include "core/study/volumes/volume_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/scan/mending.hpp"
#include "core/study/requests/options_json.hpp"

namespace ipmscope {
namespace {

/// An e may be an exponent's.
std::string withoutFigures(std::string sentence) {
    std::erase_if(sentence, [](unsigned char letter) { return std::isalpha(letter) == 0 || letter == 'e'; });
    return sentence;
}

/// Sentences that differ only in their figures are said once.
class Chorus {
public:
    explicit Chorus(const std::vector<Doubt>& ofVolume) : said_(ofVolume) {
        for (const Doubt& doubt : ofVolume) known_.insert(withoutFigures(doubt.sentence));
    }

    void add(std::size_t slice, const Doubt& doubt) {
        const std::string kind = withoutFigures(doubt.sentence);
        if (!known_.contains(kind)) kinds_.try_emplace(kind, Kind{doubt, {}}).first->second.slices.insert(slice);
    }

    std::vector<Doubt> said() const {
        std::vector<Doubt> all = said_;
        for (const auto& [key, kind] : kinds_) {
            constexpr std::size_t longestList = 60;
            std::string others = viewsText(kind.slices, ", ");
            if (others.size() > longestList)
                others = others.substr(0, others.rfind(',', longestList)) + " and more";
            const std::string where =
                kind.slices.size() > 1 ? "Slices " + others + ", as in the first" : "Slice " + others;
            all.push_back({where + ": " + kind.first.sentence, kind.first.remedy});
        }
        return all;
    }

private:
    struct Kind {
        Doubt first;
        std::set<std::size_t> slices;
    };

    std::vector<Doubt> said_;
    std::set<std::string> known_;
    std::map<std::string, Kind> kinds_;
};

Verdict verdictOn(const Volume& volume) {
    const std::size_t count = volume.range.count();
    if (!volume.isFinished())
        return {Status::Cancelled, fmt::format("{} of {} slices are finished.", volume.results.size(), count)};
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

std::vector<std::string> sentencesOf(const std::vector<Doubt>& doubts) {
    std::vector<std::string> sentences(doubts.size());
    std::ranges::transform(doubts, sentences.begin(), &Doubt::sentence);
    return sentences;
}

}  // namespace

VolumeReport::VolumeReport(const Volume& volume) : verdict(verdictOn(volume)) {
    std::vector<Doubt> ownNotices;
    ownNotices.reserve(volume.description.notices.size());
    for (const std::string& notice : volume.description.notices) ownNotices.push_back({notice});
    Chorus noticed(ownNotices);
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
        for (const std::string& notice : result.notices) noticed.add(slice, {notice});
        for (const Doubt& doubt : result.doubts) doubted.add(slice, doubt);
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

std::string timeLeft(const Volume& volume, std::size_t slices, double seconds) {
    const double left = seconds / static_cast<double>(std::max<std::size_t>(1, slices)) *
                        static_cast<double>(volume.range.count() - volume.results.size());
    if (left < 10) return {};
    if (left < 100) return fmt::format("about {:.0f} s left", left);
    return left < 6000 ? fmt::format("about {:.0f} min left", left / 60)
                       : fmt::format("about {:.1f} h left", left / 3600);
}

}  // namespace ipmscope
