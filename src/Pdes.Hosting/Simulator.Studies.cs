using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;

namespace Pdes.Hosting;

// What the library calls of all studies share. They behave as Simulate does, and throw the same exceptions.
public sealed partial class Simulator
{
    static bool LeavesChoice(SimulationOptions? options) => options is null or { Protocol: ProtocolKind.Auto };

    T Conduct<T>(
        string question, SimulationOptions? options, Func<Study, RunRequest, T> work, CancellationToken cancellation)
        where T : Saved
    {
        options ??= new();
        if (options.RecordsFolder is not null)
            throw new SimulationInputException("RecordsFolder is for Simulate, as a study makes many runs.");
        return Call(question, options, study => work(study, new(options.ToRunOptions())), cancellation);
    }
}
