namespace Pdes.Hosting;

enum ExitCode
{
    Completed = 0,
    Failed = 1,
    BadInput = 2,
    Stopped = 3,
}
