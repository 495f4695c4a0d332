use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command};

use super::{Shop, wait_until};

/// A load balancer that names the instance which answered in `x-instance`. Dropping it ends it.
pub(crate) struct Nginx {
    process: Child,
    pub(crate) address: String,
}

impl Nginx {
    pub(crate) fn balance(folder: &Path, shops: &[Shop]) -> Self {
        // nginx cannot be given port 0.
        let address = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .to_string();
        let servers: String = shops
            .iter()
            .map(|shop| format!("server {};", shop.address))
            .collect();
        let config = format!(
            "daemon off; master_process off; pid nginx.pid; error_log error.log;
             events {{}}
             http {{
                 access_log off;
                 client_body_temp_path body; proxy_temp_path proxy;
                 fastcgi_temp_path fastcgi; scgi_temp_path scgi; uwsgi_temp_path uwsgi;
                 upstream shops {{ {servers} }}
                 server {{
                     listen {address};
                     add_header x-instance $upstream_addr always;
                     location / {{ proxy_pass http://shops; proxy_set_header Host $http_host; }}
                 }}
             }}"
        );
        std::fs::write(folder.join("nginx.conf"), config).unwrap();

        let process = Command::new(std::env::var_os("NGINX").unwrap_or_else(|| "nginx".into()))
            .arg("-p")
            .arg(folder)
            .args(["-c", "nginx.conf"])
            .spawn()
            .expect("nginx is not on PATH; set NGINX to its path");
        let mut nginx = Self { process, address };
        wait_until("nginx listens", || {
            assert_eq!(nginx.process.try_wait().unwrap(), None, "nginx exited");
            TcpStream::connect(&nginx.address).is_ok()
        });
        nginx
    }
}

impl Drop for Nginx {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
