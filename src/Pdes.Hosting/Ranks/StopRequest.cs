using System.Diagnostics;
using Microsoft.Extensions.Hosting;

namespace Pdes.Hosting.Ranks;

/// <summary>Whether this process has had a signal or has used up <c>--max-wall</c>.</summary>
sealed class StopRequest(IHostApplicationLifetime application, Invocation invocation) : IRunObserver
{
    readonly Stopwatch wall = Stopwatch.StartNew();

    public bool WantsStop =>
        application.ApplicationStopping.IsCancellationRequested
        || wall.Elapsed.TotalSeconds >= invocation.MaxWallSeconds;
}
