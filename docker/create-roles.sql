-- Run once, on an empty volume. The owner migrates; the service gets its rights from `termledger migrate --grant`.
\getenv owner_password OWNER_PASSWORD
\getenv service_password SERVICE_PASSWORD
CREATE ROLE termledger_owner LOGIN PASSWORD :'owner_password';
CREATE ROLE termledger_service LOGIN PASSWORD :'service_password';
CREATE DATABASE termledger OWNER termledger_owner;
