#include <fmt/format.h>

#include "core/io/file.hpp"
#include "core/study/benches/bench_json.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/storage/measuring_json.hpp"
#include "core/study/storage/remarks_json.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/storage/study_tables.hpp"
#include "core/support/version.hpp"

namespace ipmscope {
namespace {

class StudyWriter {
public:
    std::string encode(const Study& study) {
        file_.setAttribute("/", "format", "ipmscope study");
        file_.setAttribute("/", "version", std::to_string(studyVersion));
        file_.setAttribute("/", "program", programAndVersion());
        file_.setAttribute("/", "selected", numbered(study.selected));
        for (std::size_t index = 0; index < study.runs.size(); ++index)
            writeRun("runs/" + numbered(index), study.runs[index]);
        for (std::size_t index = 0; index < study.sweeps.size(); ++index)
            writeSweep(index == study.selectedSweep ? "sweep" : "other_sweeps/" + numbered(index),
                       study.sweeps[index]);
        for (std::size_t index = 0; index < study.benches.size(); ++index)
            file_.writeTexts("benches/" + numbered(index), {jsonText(jsonOfBench(study.benches[index]))});
        if (!study.benches.empty()) file_.setAttribute("benches", "selected", numbered(study.selectedBench));
        if (!study.drafts.empty()) file_.writeTexts("drafts", study.drafts);
        if (study.measuring != Measuring())
            file_.writeTexts("measuring", {jsonText(jsonOfMeasuring(study.measuring))});
        if (study.volume) file_.writeTexts("volume", {jsonText(jsonOfKeptVolume(*study.volume))});
        return file_.close();
    }

private:
    static std::string numbered(std::size_t index) { return fmt::format("{:04}", index); }

    /// Runs that share their data store them once.
    std::string writeData(const std::shared_ptr<const Dataset>& data) {
        const auto known = std::ranges::find_if(
            datasets_, [&](const Dataset* other) { return other == data.get() || *other == *data; });
        std::string group = "data/" + numbered(static_cast<std::size_t>(known - datasets_.begin()));
        if (known != datasets_.end()) return group;
        datasets_.push_back(data.get());
        for (const auto& [name, array] : data->arrays) file_.write(fmt::format("{}/arrays/{}", group, name), array);
        for (const auto& [name, texts] : data->texts)
            file_.writeTexts(fmt::format("{}/texts/{}", group, name), texts);
        for (const auto& [name, matrix] : data->sparse) {
            Array entries{{matrix.entries.size(), 3}, {}};
            for (const Triplet& entry : matrix.entries) {
                entries.values.insert(entries.values.end(), {static_cast<double>(entry.row),
                                                             static_cast<double>(entry.column), entry.value});
            }
            const std::string place = fmt::format("{}/sparse/{}", group, name);
            file_.write(place + "/entries", entries);
            file_.write(place + "/shape",
                        Array::list({static_cast<double>(matrix.rows), static_cast<double>(matrix.columns)}));
        }
        return group;
    }

    void writeSetup(const std::string& group, const Setup& setup) {
        file_.writeTexts(group + "/notices", sentencesOf(setup.description.notices));
        const Json remarks{{"notices", jsonOfNotices(setup.description.notices)},
                           {"doubts", jsonOfDoubts(setup.description.doubts)},
                           {"remedies", jsonOfRemedies(setup.description.remedies)}};
        file_.writeTexts(group + "/remarks", {jsonText(remarks)});
        file_.writeTexts(group + "/variable_names", setup.description.variableNames);
        std::vector<std::string> doubts;
        std::vector<std::string> remedies;
        for (const Doubt& doubt : setup.description.doubts) {
            doubts.push_back(doubt.sentence);
            remedies.push_back(jsonText(jsonOf(doubt.remedy)));
        }
        if (!doubts.empty()) {
            file_.writeTexts(group + "/doubts", doubts);
            file_.writeTexts(group + "/remedies", remedies);
        }
        if (!setup.description.weightCurve.empty())
            tables::write(file_, group + "/weight_curve", setup.description.weightCurve);
        file_.setAttribute(group, "family", setup.request.family);
        file_.setAttribute(group, "options", jsonText(jsonOf(setup.request.options)));
        file_.setAttribute(group, "settings", jsonText(jsonOf(setup.inForce)));
        file_.setAttribute(group, "title", setup.description.title);
        file_.setAttribute(group, "length_unit", setup.description.lengthUnit);
        file_.setAttribute(group, "is_random", toText(setup.description.isRandom));
        file_.setAttribute(group, "has_equalities", toText(setup.hasEqualities));
        file_.setAttribute(group, "data", writeData(setup.data));
        if (setup.request.supplied.isCodeUsedBy(setup.inForce)) file_.setAttribute(group, "used_code", "true");
    }

    void writeFields(const std::string& group, const std::vector<Field>& fields) {
        for (std::size_t index = 0; index < fields.size(); ++index) {
            const Field& field = fields[index];
            const std::string name = group + "/" + numbered(index);
            file_.write(name, {field.rows, field.columns()}, field.values);
            file_.setAttribute(name, "layer", field.layer);
            file_.setAttribute(name, "channel", field.channel);
            file_.setAttribute(name, "pixel_size", exactText(field.pixelSize));
            if (field.seenRadius > 0) file_.setAttribute(name, "seen_radius", exactText(field.seenRadius));
        }
    }

    void writeRecords(const std::string& group, const Run& run) {
        std::vector<tables::SolveRow> solves;
        std::vector<tables::TraceRow> trace;
        for (const SolveTrace& solve : run.solves) {
            const double residual =
                solve.records.empty() ? 1 : solve.records.back()[Quantity::Residual].value_or(1);
            solves.push_back({solve.context, solve.end.value_or(SolveRecord{solve.iterations(),
                                                                            StopReason::Cancelled, residual})});
            for (const InnerRecord& record : solve.records) trace.push_back({solve.context.id, record});
        }
        tables::write(file_, group + "/outer", run.outers);
        tables::write(file_, group + "/solves", std::move(solves));
        tables::write(file_, group + "/trace", std::move(trace));
    }

    void writeQuality(const std::string& group, const Run& run) {
        std::vector<std::string> names;
        std::vector<std::string> channels;
        for (const Figure& figure : run.lastQuality()) {
            names.push_back(figure.name);
            channels.push_back(figure.channel);
        }
        Array values{{run.quality.size(), names.size()}, {}};
        for (const std::vector<Figure>& figures : run.quality) {
            for (std::size_t k = 0; k < names.size(); ++k)
                values.values.push_back(k < figures.size() ? figures[k].value : std::nan(""));
        }
        file_.write(group + "/values", values);
        file_.writeTexts(group + "/names", names);
        file_.writeTexts(group + "/channels", channels);
    }

    void writeRun(const std::string& group, const KeptRun& kept) {
        const Run& run = kept.run;
        const Summary unfinished{{Status::Cancelled, "Saved before it had ended."},
                                 run.outers.empty() ? OuterRecord() : run.outers.back()};
        const Summary summary = run.summary.value_or(unfinished);
        writeSetup(group, run.setup);
        file_.setAttribute(group, "name", kept.name);
        file_.setAttribute(group, "pinned", toText(kept.pinned));
        file_.setAttribute(group, "hidden", toText(kept.hidden));
        file_.setAttribute(group, "colour", std::to_string(kept.colour));
        if (!kept.tunedAs.empty()) file_.setAttribute(group, "tuned_as", kept.tunedAs);
        if (!kept.measuredRegions.empty()) file_.writeTexts(group + "/regions", {kept.measuredRegions});
        file_.setAttribute(group, "status", statusName(summary.verdict.status));
        file_.setAttribute(group, "message", summary.verdict.message);
        if (run.misfit) file_.setAttribute(group, "misfit", exactText(*run.misfit));
        tables::write(file_, group + "/summary", std::vector{summary.last});
        writeRecords(group, run);
        writeQuality(group + "/quality", run);
        if (run.solution) file_.write(group + "/solution", *run.solution);
        if (run.references) writeFields(group + "/references", *run.references);
        if (run.duals) {
            file_.writeTexts(group + "/duals/row_names", run.duals->rowNames);
            file_.write(group + "/duals/rows", Array::list(run.duals->ofRows));
            file_.write(group + "/duals/variables", Array::list(run.duals->ofVariables));
            file_.setAttribute(group + "/duals", "kind", wordOf(run.duals->kind));
        }
        if (run.findings) writeFields(group + "/findings", *run.findings);
        for (const auto& [outer, frame] : run.frames)
            writeFields(group + "/frames/" + numbered(static_cast<std::size_t>(outer)), *frame);
    }

    void writeSweep(const std::string& group, const Sweep& sweep) {
        writeSetup(group, sweep.base);
        std::vector<tables::CellRow> rows;
        const auto textOf = [&](const char* name, const SweepCell& cell) {
            return toText(sweep.valueOf(name, cell));
        };
        std::vector<std::string> values;
        std::vector<std::string> inForce;
        std::vector<std::string> statuses;
        std::vector<std::string> messages;
        for (const SweepCell& cell : sweep.cells) {
            rows.push_back({*parseNumber(textOf("eps", cell)),
                            static_cast<int>(*parseNumber(textOf("itstart", cell))), cell.seed,
                            cell.result ? cell.result->last : OuterRecord(), cell.error});
            inForce.push_back(jsonText(jsonOf(cell.inForce)));
            values.push_back(jsonText(jsonOf(cell.values)));
            statuses.push_back(cell.result ? statusName(cell.result->verdict.status) : "");
            messages.push_back(cell.result ? cell.result->verdict.message : "");
        }
        tables::write(file_, group + "/cells", std::move(rows));
        file_.writeTexts(group + "/varied", sweep.names);
        file_.writeTexts(group + "/values", values);
        file_.writeTexts(group + "/in_force", inForce);
        file_.writeTexts(group + "/status", statuses);
        file_.writeTexts(group + "/message", messages);
        if (sweep.timeLimit < infinity) file_.setAttribute(group, "time_limit", exactText(sweep.timeLimit));
        if (!sweep.advice) return;
        file_.setAttribute(group, "advice", sweep.advice->message);
        file_.setAttribute(group, "advised", jsonOf(sweep.advice->values).dump());
        file_.setAttribute(group, "advised_eps", textOf("eps", {sweep.advice->values}));
        file_.setAttribute(group, "advised_itstart", textOf("itstart", {sweep.advice->values}));
    }

    Hdf5File file_;
    std::vector<const Dataset*> datasets_;
};

}  // namespace

void saveStudy(const Study& study, const std::string& path) {
    const std::string bytes = StudyWriter().encode(study);
    writeFile(path, bytes);
}

}  // namespace ipmscope
