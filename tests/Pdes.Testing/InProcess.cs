using Pdes.Hosting.Input;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Studies;
using Pdes.Transport;

namespace Pdes.Testing;

/// <summary>Conducts studies in this process, for tests that need many seeds.</summary>
static class InProcess
{
    public static T Conduct<T>(Func<Study, T> work)
    {
        using var loader = new ScenarioLoader(Runs.Models, new());
        using var rank = new RankSession(new SoloTransport(), mpi: null, loader, new Onlooker(), standardError: null);
        return Study.Conduct(rank, new() { IsQuiet = true }, work)!;
    }
}
