using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

interface ICommand
{
    /// <summary>Runs on every rank. Rank 0's exit code counts.</summary>
    ExitCode Run(RankSession rank);
}
