package grafana

import (
	"bytes"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
)

const folder = "../../../grafana"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestCommittedFilesAreCurrent(t *testing.T) {
	files, committed := must(Files()), must(filepath.Glob(folder+"/dashboards/*.json"))
	if len(committed) != len(files) {
		t.Errorf("%d dashboards are generated, and the folder has %v", len(files), committed)
	}
	for _, path := range committed {
		if !bytes.Equal(must(os.ReadFile(path)), files[filepath.Base(path)]) {
			t.Errorf("%s is out of date; run task grafana", path)
		}
	}
}

func TestTheBinaryIsWithoutTheSDK(t *testing.T) {
	if linked := must(exec.Command("go", "list", "-deps", "../../../cmd/quaytwin").Output()); bytes.Contains(linked, []byte("grafana")) {
		t.Error("cmd/quaytwin imports Grafana's SDK")
	}
}

func TestEveryAxisHasAUnit(t *testing.T) {
	for name := range must(Files()) {
		for _, p := range open(t, nil, name).Panels {
			if d := p.FieldConfig.Defaults; (p.Type == "timeseries" || p.Type == "barchart") && (d.Unit == "" || d.Custom.AxisLabel == "") {
				t.Errorf("%s: %s has the unit %q and the label %q", name, p.Title, d.Unit, d.Custom.AxisLabel)
			}
		}
	}
}

func readYAML(t *testing.T, name string, into any) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(os.ExpandEnv(string(must(os.ReadFile(filepath.Join(folder, name)))))), into); err != nil {
		t.Fatal(err)
	}
}

func TestTheProviderFindsTheDashboards(t *testing.T) {
	t.Setenv("GF_PATHS_PROVISIONING", folder)
	var file struct {
		Providers []struct{ Options struct{ Path string } }
	}
	readYAML(t, "dashboards/quaytwin.yaml", &file)
	if found := must(filepath.Glob(file.Providers[0].Options.Path + "/*.json")); len(found) != 3 {
		t.Errorf("it finds %v", found)
	}
}

func TestTheDataSourceIsLetInByItsToken(t *testing.T) {
	server := influxtest.NewWithAuth(t)
	t.Setenv("INFLUX_URL", server.URL)
	t.Setenv("INFLUX_BUCKET", influxtest.Bucket)
	for token, want := range map[string]int{server.Token: http.StatusOK, strings.ToUpper(server.Token): http.StatusUnauthorized} {
		t.Setenv("INFLUX_TOKEN", token)
		var file struct {
			Datasources []struct {
				URL    string
				Open   map[string]string `yaml:"jsonData"`
				Secret map[string]string `yaml:"secureJsonData"`
			}
		}
		readYAML(t, "datasources/quaytwin.yaml", &file)
		source := file.Datasources[0]
		query := url.Values{"db": {source.Open["dbName"]}, "q": {"SHOW MEASUREMENTS"}}
		request := must(http.NewRequest(source.Open["httpMode"], source.URL+"/query?"+query.Encode(), nil))
		request.Header.Set(source.Open["httpHeaderName1"], source.Secret["httpHeaderValue1"])
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if response.StatusCode != want || source.Open["dbName"] != influxtest.Bucket {
			t.Errorf("%s with the token %q: got %s, want %d", request.URL, token, response.Status, want)
		}
	}
}
