using Pdes.Models.Atm;
using Pdes.Models.FanOut;
using Pdes.Models.Phold;
using Pdes.Models.Queueing;
using Pdes.Models.Queueing.Operations;
using Pdes.Models.Routers;
using Pdes.Models.TimeHorizon;

namespace Pdes.Models;

/// <summary>The models that ship with the simulator, by the name that a scenario gives.</summary>
public static class BuiltInModels
{
    public static IReadOnlyDictionary<string, Func<ScenarioKeys, Model>> All { get; } =
        new Dictionary<string, Func<ScenarioKeys, Model>>
        {
            ["atm"] = keys => keys.HasFit ? new FittedSwitch(keys) : new AtmModel(keys),
            ["phold"] = keys => new PholdModel(keys),
            ["queueing"] = keys => QueueingModelOf(NetworkKeys.Read(keys)),
            ["cqn"] = keys => new NetworkModel(ClosedNetwork.Read(keys)),
            ["routers"] = keys => new RoutersModel(keys),
            ["lines"] = keys => new FanOutModel(keys),
            ["time-horizon"] = keys => new TimeHorizonModel(keys),
        };

    static Model QueueingModelOf(Network network) =>
        network.Feature is null ? new NetworkModel(network) : new OperationsModel(network);
}
