#include "core/problems/family.hpp"

#include <algorithm>

#include "core/problems/explicit/explicit_family.hpp"
#include "core/problems/pde/pde_family.hpp"
#include "core/problems/sensing/sensing_family.hpp"
#include "core/problems/tomography/scan_family.hpp"
#include "core/problems/tomography/simulated_family.hpp"
#include "core/problems/trace/trace_family.hpp"

namespace ipmscope {

const std::vector<Family>& families() {
    static const std::vector<Family> all{
        simulatedTomographyFamily(), scanFamily(), sensingFamily(), pdeFamily(), explicitFamily(), traceFamily()};
    return all;
}

const Family* findFamily(std::string_view name) {
    const auto found = std::ranges::find(families(), name, &Family::name);
    return found == families().end() ? nullptr : &*found;
}

Parameter seedParameter() {
    return {.name = "seed",
            .label = "Seed",
            .kind = Parameter::Kind::Integer,
            .help = "Chooses the random data.",
            .fallback = 1,
            .least = 0,
            .most = 2147483647};
}

}  // namespace ipmscope
