global using Pdes.Modeling;
global using Pdes.Running;
global using Pdes.Scenarios;
global using Pdes.Transport;
