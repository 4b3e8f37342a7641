using Pdes.Hosting;
using Pdes.Testing;

return args switch
{
    [TransportCheck.Command] => TransportCheck.RunUnderLauncher(),
    [CallScript.Command, .. var steps] => CallScript.Run(steps),
    _ => new Simulator().AddModels(Runs.Models).Run(args),
};
