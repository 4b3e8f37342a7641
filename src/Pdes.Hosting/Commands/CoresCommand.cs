using System.CommandLine;
using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Commands;

/// <summary>For run-cluster.sh. The runtime's count heeds both the affinity mask and the cgroup's quota.</summary>
sealed class CoresCommand : ICommand
{
    public Command Define(CommandKit kit) =>
        kit.Alone(new("cores") { Hidden = true }, (_, output) => output.WriteLine(Environment.ProcessorCount));
}
